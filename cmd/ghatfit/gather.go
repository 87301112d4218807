package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"ghatfit/core/hat"
	"ghatfit/runs/gather"
	"ghatfit/runs/maps"
	"ghatfit/runs/settings"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

func gatherCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "gather RECORDS... --map FILE",
		Short: "Add up located records by the regions of a map, and print a data file",
		Long: "Add up records of screening sessions, yearly cases or patients by the regions of a map, and print a " +
			"data file.\nRecords are placed by their coordinates, or else by their names. " +
			"The map is GeoJSON, TopoJSON, a shapefile or a GeoPackage.",
		Example: "  ghatfit gather example-records --map example > zambeli.csv\n" +
			"  ghatfit gather example-records --map example --years 2005-2020 --unplaced unplaced.csv --json",
		Args: cobra.MinimumNArgs(1),
	}
	var fields maps.Fields
	mapPath := cmd.Flags().String("map", "", "`FILE` of boundaries; for the simulated zone, write example")
	addMapFieldFlags(cmd, &fields)
	flags := addGatherFlags(cmd)
	sheet := cmd.Flags().String("sheet", "", "`NAME` of the workbook's sheet")
	settingsPath := cmd.Flags().String("settings", "", "TOML `FILE` of settings, for its [columns] and growth")
	unplaced := cmd.Flags().String("unplaced", "",
		"write the records that were not placed to this `FILE`, with reasons")
	f := &format{}
	cmd.Flags().BoolVar(&f.json, "json", false, "print what became of the records as JSON, in place of the data")
	require(cmd, "map")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		request, err := flags.request(args)
		if err != nil {
			return err
		}
		request.Sheet = *sheet
		inputs := append(slices.Clone(args), *mapPath, *settingsPath, request.Aliases, request.Populations)
		if err := checkGatherPaths(inputs, *unplaced); err != nil {
			return err
		}
		if request.Settings, err = readSettings(*settingsPath); err != nil {
			return err
		}
		m, err := maps.Read(*mapPath, fields)
		if err != nil {
			return err
		}
		result, err := gather.Gather(m, request)
		if result == nil {
			return err
		}
		if *unplaced != "" {
			if err := os.WriteFile(*unplaced, result.UnplacedCSV(), 0o666); err != nil {
				return fmt.Errorf("cannot write %s: %w", text.Safe(*unplaced), text.Cause(err))
			}
		}
		tellOfGathering(result, *unplaced)
		if err != nil {
			return err
		}
		if f.json {
			return show(f, result.Report(), nil, nil)
		}
		_, err = os.Stdout.Write(result.File().Data)
		return err
	}
	return cmd
}

// addMapFieldFlags adds the flags that say which of a map's layers and fields to use.
func addMapFieldFlags(cmd *cobra.Command, f *maps.Fields) {
	cmd.Flags().StringVar(&f.Layer, "layer", "", "`NAME` of the map's layer, if it has several")
	cmd.Flags().StringVar(&f.Name, "name-field", "", "the map's `FIELD` that names its regions")
	cmd.Flags().StringVar(&f.Zone, "zone-field", "", "the map's `FIELD` of zones, or none")
	cmd.Flags().StringVar(&f.Province, "province-field", "", "the map's `FIELD` of provinces, or none")
	cmd.Flags().StringVar(&f.Population, "population-field", "", "the map's `FIELD` of populations, or none")
}

// gatherFlags are the flags of a command that gathers records.
type gatherFlags struct {
	gather.Request
	source, years string
}

func addGatherFlags(cmd *cobra.Command) *gatherFlags {
	const furthest = 50_000 // metres
	g := &gatherFlags{}
	f := cmd.Flags()
	f.StringVar(&g.Aliases, "aliases", "", "`FILE` of other spellings of names, with the columns alias and name")
	f.StringVar(&g.Populations, "populations", "", "`FILE` of the regions' populations, in place of the map's")
	f.Var(bounded{&g.PopulationYear, table.FirstYear, table.LastYear}, "population-year",
		"the year of populations that give none")
	f.StringVar(&g.source, "source", "", "the `SOURCE` of records that give none: active or passive")
	f.StringVar(&g.years, "years", "",
		"the `YEARS` that the records cover, as in 2000-2020 (default their first to last)")
	f.Var(bounded{&g.Within, 0, furthest}, "within",
		"metres by which a point may miss the map, and go to the nearest region")
	f.BoolVar(&g.DropRepeats, "drop-repeats", false, "leave out each row that is the same as an earlier one")
	f.BoolVar(&g.EveryRegion, "every-region", false, "write zeros even for zones that have no record")
	return g
}

func (g *gatherFlags) request(records []string) (gather.Request, error) {
	r := g.Request
	r.Records = records
	if g.source != "" {
		source, known := map[string]hat.Source{"active": hat.Active, "passive": hat.Passive}[strings.ToLower(g.source)]
		if !known {
			return r, text.Invalid("--source: give active or passive, not " + text.Quote(g.source))
		}
		r.Source = &source
	}
	if g.years != "" {
		var err error
		if r.Years, err = gather.ParseYears(g.years); err != nil {
			return r, text.Invalid("--years: " + err.Error())
		}
	}
	return r, nil
}

func readSettings(path string) (*settings.Source, error) {
	if path == "" {
		return settings.Read(nil, nil)
	}
	file, err := text.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return settings.Read([]text.File{file}, nil)
}

// checkGatherPaths refuses to read standard input twice, or to write over anything but an earlier list.
func checkGatherPaths(inputs []string, unplaced string) error {
	if first := slices.Index(inputs, "-"); first >= 0 && slices.Contains(inputs[first+1:], "-") {
		return text.Invalid("only one of the files can be standard input")
	}
	if unplaced == "-" {
		return text.Invalid("--unplaced: standard output is for the data; name a file")
	}
	old, err := os.Stat(unplaced)
	if err != nil || !old.Mode().IsRegular() || old.Size() == 0 {
		return nil //nolint:nilerr // there is nothing to lose, and writing reports its own faults
	}
	for _, path := range inputs {
		if input, err := os.Stat(path); err == nil && os.SameFile(old, input) {
			return text.Invalid("--unplaced: " + text.Safe(unplaced) + " is being read, so it was left alone")
		}
	}
	start := make([]byte, len(table.ReasonHeading))
	file, err := os.Open(unplaced)
	if err == nil {
		defer file.Close()
		_, err = io.ReadFull(file, start)
	}
	if err != nil || string(start) != table.ReasonHeading {
		return text.Invalid("--unplaced: " + text.Safe(unplaced) + " exists and is not a list of unplaced records, " +
			"so it was left alone")
	}
	return nil
}

func tellOfGathering(result *gather.Result, unplaced string) {
	for _, note := range result.Notes {
		say("note: " + note)
	}
	if result.Simulated {
		say("note: the records are simulated")
	}
	warnAll(result.Warnings...)
	lines := result.Account.Lines()
	if len(result.Unplaced) > 0 {
		lines[len(lines)-1] += "; see " + cmp.Or(unplaced, "--unplaced")
	}
	say(strings.Join(lines, "\n"))
}
