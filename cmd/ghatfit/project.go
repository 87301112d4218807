package main

import (
	"cmp"
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"ghatfit/core/hat"
	"ghatfit/runs/analysis"
	"ghatfit/runs/report"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

// projectionFlags are those that project and report share.
type projectionFlags struct {
	until, paths, threads *int
	strategies            *[]string
	goal                  *string
	fall                  *[]int
	by                    *store.Level
}

func addProjectionFlags(cmd *cobra.Command) projectionFlags {
	return projectionFlags{
		until: wholeFlag(cmd, "until", analysis.DefaultUntil, table.FirstYear, table.LastYear, "last year to show"),
		strategies: cmd.Flags().StringArray("strategy", nil,
			"TOML `FILE` of changes to screening, passive detection or vector control; repeat it to compare several"),
		goal: cmd.Flags().String("goal", "",
			"find the least coverage or tsetse reduction for a `PEOT`, such as \"90% by 2030\""),
		paths: wholeFlag(cmd, "paths", analysis.DefaultPaths, 10, 200_000, "futures to simulate for each area"),
		fall: cmd.Flags().IntSlice("fall", nil,
			"two `YEARS` to take the fall in infections between (default the data's first and last); may be repeated"),
		threads: threadsFlag(cmd),
		by:      subtotalsFlag(cmd),
	}
}

// request returns the projection that the flags ask of some fits.
func (f projectionFlags) request(fits []state.Status) (r analysis.ProjectionRequest, err error) {
	r = analysis.ProjectionRequest{
		Fits: state.Paths(fits), Until: *f.until, Paths: *f.paths, Progress: newProgressBar("projecting").show,
		By: *f.by,
	}
	if len(*f.fall)%2 != 0 {
		return r, text.Invalid("--fall takes two years, such as 2000,2016")
	}
	for pair := range slices.Chunk(*f.fall, 2) {
		if r.Fall == [2]int{} {
			r.Fall = [2]int(pair)
		} else {
			r.MoreFalls = append(r.MoreFalls, [2]int(pair))
		}
	}
	return r, nil
}

func projectCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "project RUN|DIR...",
		Short: "Project cases and infections, and the probability that transmission has ended",
		Long: "Continue each posterior draw from its own trajectory. Unless a strategy says otherwise, " +
			"screening stays at its mean\n" +
			"of the data's last five years, and passive detection and vector control stay as they are.\n" +
			"The total counts each place once, also where a merged zone was fitted beside its areas,\n" +
			"and says what share of the people and cases it leaves out.",
		Example: "  ghatfit project ghatfit-runs/Low\n" +
			"  ghatfit project ghatfit-runs --strategy targets.toml --csv\n" +
			"  ghatfit project ghatfit-runs --goal 90%\n" +
			"  ghatfit project --routes ghatfit-runs/Zone ghatfit-runs/Zone-2",
		Args: cobra.MinimumNArgs(1),
	}
	model := cmd.Flags().String("model", "", "the projection's `FORM`: stochastic or deterministic (default the fit's)")
	routes := cmd.Flags().Bool("routes", false, "set side by side every route that the fits allow")
	cmd.MarkFlagsMutuallyExclusive("model", "routes")
	compare := cmd.Flags().Bool("compare", false,
		"plot each zone's own fits against the sum of its areas, and every area's chance of elimination")
	plot := cmd.Flags().Bool("plot", false, "plot the PEoT of each area or strategy, and the falls of several periods")
	ascii := asciiFlag(cmd)
	flags := addProjectionFlags(cmd)
	f := formatFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if !slices.Contains([]hat.Form{"", hat.Stochastic, hat.Deterministic}, hat.Form(*model)) {
			return text.Invalid("--model: " + text.Quote(*model) + " is not stochastic or deterministic")
		}
		fits, err := state.Gather(cmd.Context(), args)
		if err != nil {
			return err
		}
		var without []state.Status
		var leftOut []string
		var unreadable error
		if !slices.ContainsFunc(args, store.IsRun) {
			fits, unreadable = state.ReadResults(fits, *flags.threads, func(int, *state.Run, state.Result) {})
			without = analysis.WithoutDraws(fits)
			fits, leftOut = analysis.WithDraws(fits)
		} else if slices.ContainsFunc(fits, state.Status.HasDraws) { // a shell's * names the skipped areas too
			isSkipped := func(s state.Status) bool { return s.State == state.Skipped }
			without = slices.DeleteFunc(slices.Clone(fits), func(s state.Status) bool { return !isSkipped(s) })
			fits = slices.DeleteFunc(fits, isSkipped)
		}
		request, err := flags.request(fits)
		if err != nil {
			return err
		}
		asked, _, err := flags.questions(fits)
		if err != nil {
			return err
		}
		request.Form = hat.Form(*model)
		request.AllRoutes = *routes
		request.Without = without
		if *compare {
			request.By = cmp.Or(request.By, store.ZoneLevel)
		}
		pool := newBudget(*flags.threads)
		project := func(r analysis.ProjectionRequest) (*analysis.Projection, error) {
			return analysis.Project(cmd.Context(), pool, r)
		}
		answers, err := analysis.Answer(cmd.Context(), pool, request, asked, project)
		if err != nil {
			return err
		}
		p := answers.Projection
		p.Warnings = append(p.Warnings, leftOut...)
		warnOfFirst(p.Warnings, "--json")
		assumed := state.DataWarnings(state.ReadManifests(request.Fits...))
		warnOfFirst(assumed, "--json")
		p.Warnings = append(p.Warnings, assumed...)
		if f.csv {
			for _, basis := range p.Bases(text.List) {
				say(basis)
			}
		}
		if *compare {
			return errors.Join(showComparison(p, f, *ascii), unreadable)
		}
		if *plot && !f.json && !f.csv {
			if err := plotAnswers(answers, *ascii); err != nil {
				return err
			}
		}
		return errors.Join(showAnswers(answers, request, f), unreadable)
	}
	return cmd
}

const simulatedNote = "The data are simulated.\n"

func isSimulated(o analysis.Projected) bool { return o.Simulated }

func describeProjection(p *analysis.Projection) string {
	all := p.Shown()
	words := ""
	if slices.ContainsFunc(all, isSimulated) {
		words = simulatedNote + "\n"
	}
	for _, basis := range p.Bases(text.List) {
		words += basis + "\n\n"
	}
	if len(p.Totals) > 0 {
		words += "Medians and 95% intervals per year, over " + text.Count(len(p.Totals[0].Members), "area")
		if len(p.Totals) > 1 {
			words += "; d and s name the forms of the fit and of the projection"
		}
		words += ":\n" + report.YearTable(p.Totals...).String() + "\n"
	}
	if len(all[0].Falls) > 1 {
		words += "The fall in new infections:\n" + report.FallTable(all).String() + "\n"
	}
	words += report.DerivedTable(all).String() + "\n" + report.EliminationTable(all).String()
	if len(p.Groups) > 0 {
		words += "\n" + describeGroups(p)
	}
	return words + proxyNote(all)
}

func proxyNote(all []analysis.Projected) string {
	if slices.ContainsFunc(all, func(o analysis.Projected) bool { return o.Proxy }) {
		return analysis.ProxyNote + "\n"
	}
	return ""
}
