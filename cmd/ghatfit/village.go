package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"ghatfit/core/village"
	"ghatfit/runs/report"
	"ghatfit/runs/settings"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
	"ghatfit/runs/villages"
)

const mostYears = 300

func villageCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "village",
		Short: "Simulate villages: persistence, reinvasion, empty screenings and importation",
		Long: "Simulate villages, as in Davis 2019. A file of villages has the columns village, year, population, " +
			"screened and,\n" +
			"if known, active. The word example gives simulated ones.",
		Example: "  ghatfit village persistence --coverage 0.5\n  ghatfit village detection example",
		Args:    cobra.NoArgs,
		RunE:    func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(sizesCommand(), persistenceCommand(), reinvasionCommand(), detectionCommand(), importationCommand())
	return cmd
}

func persistenceCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "persistence [VILLAGES.csv]",
		Short: "The chance that a village still has infection after some years",
		Long: "The chance that an endemic village still has infection after some years. With a file, " +
			"each village's own screening is replayed.",
		Example: "  ghatfit village persistence --population 500,1000 --coverage-from example\n" +
			"  ghatfit village persistence example --run ghatfit-runs/High",
		Args: cobra.MaximumNArgs(1),
	}
	yearList := listFlag(cmd, "years", []int{1, 5, 10, 15}, 0, mostYears, "`YEARS` after the start to report")
	e := newExperiment(cmd, usualPopulations, 10_000).withScreening(0)
	e.villageFlags = addVillageFlags(cmd, settings.VillagePreset)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		years := yearList.sorted()
		lab, _, places, basis, err := e.setUp(args)
		if err != nil {
			return err
		}
		result := report.Persistence{Basis: basis, Results: villages.Persist(lab, places, years)}
		return showPlotted(e.villageFlags, result, func() string { return result.Table().String() + basis.String() })
	}
	return cmd
}

func reinvasionCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "reinvasion",
		Short:   "What comes of infected flies, or one infected person, in a village that is free",
		Example: "  ghatfit village reinvasion --population 1000 --start flies",
		Args:    cobra.NoArgs,
	}
	start := cmd.Flags().String("start", string(village.Person), "`WHAT` brings the infection: flies or person")
	group := cmd.Flags().String("group", "bites", "that person's risk `GROUP`: high, low, or drawn by share of bites")
	years := wholeFlag(cmd, "years", 15, 1, mostYears, "years to follow")
	flies := realFlag(cmd, "fly-course", 0, 1e-6, 100,
		"with --start flies, follow the infected flies for a year, from this multiple of their endemic level")
	e := newExperiment(cmd, []int{1000}, 100_000).withScreening(0)
	for _, other := range []string{"years", "coverage", "coverage-from"} {
		cmd.MarkFlagsMutuallyExclusive("fly-course", other)
	}
	e.villageFlags = addVillageFlags(cmd, settings.VillagePreset)
	cmd.RunE = func(*cobra.Command, []string) error {
		lab, _, places, basis, err := e.setUp(nil)
		origin := village.Origin(*start)
		person, isGroup := map[string]village.Origin{
			"bites": village.Person, "low": village.LowRiskPerson, "high": village.HighRiskPerson,
		}[*group]
		switch {
		case err != nil:
			return err
		case origin != village.Flies && origin != village.Person:
			return text.Invalid("--start: " + text.Quote(*start) + " is not flies or person")
		case len(places) > 1:
			return text.Invalid("--population takes one size here")
		case !isGroup:
			return text.Invalid("--group: " + text.Quote(*group) + " is not high, low or bites")
		case *flies > 0 && origin != village.Flies:
			return text.Invalid("--fly-course goes with --start flies")
		case origin == village.Person:
			origin = person
		case cmd.Flags().Changed("group"):
			return text.Invalid("--group is that of the person, so it does not go with --start flies")
		case *flies > 0:
			return showFlyCourse(e.villageFlags, basis, lab, places[0].Population, *flies)
		}
		var each []int
		for year := range *years {
			each = append(each, year+1)
		}
		result := report.ReinvasionOf(basis, villages.Reinvade(lab, places[0], origin, each))
		return showPlotted(e.villageFlags, result, func() string {
			return fmt.Sprintf("%sSomeone new is infected with probability %.4f (error %.4f).\n%s", result.Table(),
				result.AnyInfection, result.AnyInfectionError, basis)
		})
	}
	return cmd
}

func cutoffFlag(cmd *cobra.Command) *float64 {
	return realFlag(cmd, "cutoff", village.UsualCutoff, 0, 1, "coverage below which a screening does not count")
}

func detectionCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "detection [VILLAGES.csv]",
		Short: "The chance that a village is free of infection after screenings that found nothing",
		Long: "The chance that a village is free of infection after one, " +
			"two or three screenings in a row that found nothing, and under\n" +
			"the WHO's rule, if passive cases are never reported, reported as modelled, or always. With a file, " +
			"each village's\n" +
			"screening is replayed, and its empty screenings are compared with the model's.",
		Example: "  ghatfit village detection --population 500,2000 --coverage 0.6\n" +
			"  ghatfit village detection example --csv",
		Args: cobra.MaximumNArgs(1),
	}
	years := wholeFlag(cmd, "years", 16, 1, mostYears, "years of screening, without a file")
	cutoff := cutoffFlag(cmd)
	bySize := bySizeFlag(cmd, "empty screenings")
	e := newExperiment(cmd, usualPopulations, 5000).withScreening(0.5)
	e.villageFlags = addVillageFlags(cmd, settings.VillagePreset)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		lab, file, places, basis, err := e.setUp(args)
		if err != nil {
			return err
		}
		if file != nil {
			*years = file.Last - lab.Start + 1
		} else if *e.pool == "" && (*e.coverage < *cutoff || *e.coverage == 0) {
			return text.Invalid("--coverage is under --cutoff, so no screening would count")
		}
		result := report.Detection{Basis: basis, Cutoff: *cutoff, Empty: []villages.Observed{}}
		reportings := []village.Reporting{village.NoneReported, village.AsModelled, village.AllReported}
		var tallies []villages.Tally
		bar := newProgressBar("simulating")
		for i, place := range places {
			freedom, simulated := villages.Detect(lab, place, *years, *cutoff, reportings)
			result.Results = append(result.Results, freedom...)
			bar.show(float64(i+1) / float64(len(places)))
			if file == nil {
				continue
			}
			if observed, possible := file.All[i].Compare(simulated, *cutoff); possible {
				result.Empty = append(result.Empty, observed)
				tallies = append(tallies, villages.Tally{
					People: place.Population, Screenings: observed.Screenings, Observed: observed.Observed,
					Chances: simulated.Empty,
				})
			}
		}
		bar.end()
		if *bySize {
			return showBySize(e.villageFlags, basis, "of screenings that find no case", tallies)
		}
		return showPlotted(e.villageFlags, result, func() string {
			return result.Table().String() + result.Outliers() + basis.String()
		})
	}
	return cmd
}

func importationCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "importation VILLAGES.csv",
		Short:   "Fit the rate of importation to whether each village's first screening found a case",
		Example: "  ghatfit village importation example",
		Args:    cobra.ExactArgs(1),
	}
	yearList := listFlag(cmd, "year", []int{2000, 2016, 2030}, table.FirstYear, table.LastYear,
		"`YEARS` to give the expected time to an importation for")
	cutoff := cutoffFlag(cmd)
	bySize := bySizeFlag(cmd, "first screenings")
	e := newExperiment(cmd, []int{100, 500, 1000, 2000}, 4000)
	e.villageFlags = addVillageFlags(cmd, settings.VillagePreset)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		years := yearList.sorted()
		sizes := e.populations.sorted()
		model, file, basis, err := e.load(args[0])
		if err != nil {
			return err
		}
		lab := model.Lab(file, *e.runs, *e.seed, *e.threads)
		first := file.FirstScreenings(*cutoff)
		fit, err := lab.FitImportation(first)
		if err != nil {
			return text.Invalid(fmt.Sprintf("%s has %s with known cases: %v", text.Safe(args[0]),
				text.Count(len(first), "first screening"), err))
		}
		basis.Start = lab.Start
		if *bySize {
			tallies := villages.FirstTallies(first, fit)
			return showBySize(e.villageFlags, basis, "of first screenings that find a case", tallies)
		}
		result := report.ImportationOf(basis, fit, len(first), villages.Waits(fit.Rate, sizes, years))
		if !(result.Lower + result.Upper).Known() {
			warn("the data do not bound the rate on both sides between 1e-8 and 1e-4")
		}
		return showPlotted(e.villageFlags, result, func() string {
			rate := func(x float64) string { return text.Resolved(x, fit.Rate/100) }
			return fmt.Sprintf(
				"%sThe rate is %s per susceptible and day (95%%: %s to %s; Monte Carlo error %s), from %s.\n%s",
				result.Table(), rate(fit.Rate), rate(fit.Lo), rate(fit.Hi), rate(fit.Error),
				text.Count(len(first), "village"), basis)
		})
	}
	return cmd
}
