package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"ghatfit/runs/analysis"
	"ghatfit/runs/figure"
	"ghatfit/runs/input"
	"ghatfit/runs/maps"
	"ghatfit/runs/report"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
	"ghatfit/runs/text"
	"ghatfit/tui"
)

// drawingFlags are those of ghatfit map.
type drawingFlags struct {
	file, show, year, out string
	fields                maps.Fields
	by                    store.Level
	draws                 bool
	paths, threads        *int
	ascii                 *bool
	data                  *dataFlags
	format                *format
}

func mapCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "map [DIR|DATA]",
		Short: "Draw the data or the results on a map",
		Long: "Draw the data or the results on a map: in the terminal, as SVG, or as GeoJSON.\n" +
			"A folder of fits remembers its map, for this command, the monitor and the report.",
		Example: "  ghatfit gather example-records --map example > zone.csv\n" +
			"  ghatfit map zone.csv --map example --show cases --year 2012-2016\n" +
			"  ghatfit map zone.csv --map example --show screening --out screening.svg",
		Args: cobra.MaximumNArgs(1),
	}
	f := &drawingFlags{}
	cmd.Flags().StringVar(&f.file, "map", "", "`FILE` of boundaries (default the one that the folder remembers)")
	cmd.Flags().StringVar(&f.show, "show", string(analysis.ShowState),
		"`WHAT`: state, population, screening, cases, peot, elimination, or a parameter such as R0")
	cmd.Flags().Var(levelValue{&f.by}, "by", "join the regions by this `LEVEL`: zone or province")
	cmd.Flags().StringVar(&f.year, "year", "",
		"`YEAR` of peot or population, or period of cases or screening, such as 2012-2016")
	cmd.Flags().StringVar(&f.out, "out", "", "`FILE` to write, ending in .svg or .geojson")
	cmd.Flags().BoolVar(&f.draws, "draws", false, "in SVG, show a parameter's posterior draws on small hexagons")
	f.paths = wholeFlag(cmd, "paths", analysis.DefaultPaths, 10, 200_000, "futures to simulate for each area")
	addMapFieldFlags(cmd, &f.fields)
	f.data = addDataFlags(cmd)
	f.threads, f.ascii, f.format = threadsFlag(cmd), asciiFlag(cmd), formatFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error { return f.run(cmd, folderArgument(args)) }
	return cmd
}

func (f *drawingFlags) run(cmd *cobra.Command, path string) error {
	q, err := f.question()
	if err != nil {
		return err
	}
	sources, folder, err := f.sources(cmd, path, q.Show)
	if err != nil {
		return err
	}
	atlas, err := f.atlas(sources, folder)
	if err != nil {
		return err
	}
	facts := analysis.NewMapFacts(max(analysis.DefaultUntil, q.Years.To), *f.paths)
	bar := newProgressBar("mapping")
	err = facts.Read(cmd.Context(), newBudget(*f.threads), atlas, q.Show, func(share float64) bool {
		bar.show(share)
		return true
	})
	if err != nil {
		return err
	}
	layer := atlas.Layer(q, facts)
	if layer.Refusal != "" {
		return text.Invalid(layer.Refusal)
	}
	m := figure.NewMap(layer)
	if f.draws {
		m = figure.NewDrawsMap(layer)
	}
	return errors.Join(f.deliver(m), errors.Join(layer.Errors...))
}

// question checks the flags, before anything slow is done.
func (f *drawingFlags) question() (q analysis.MapQuestion, err error) {
	if q.Show, err = analysis.ParseMapShow(f.show); err != nil {
		return q, fmt.Errorf("--show: %w", err)
	}
	if f.year != "" {
		if q.Years, err = analysis.ParsePeriod(f.year); err == nil {
			err = q.Check()
		}
		if err != nil {
			return q, fmt.Errorf("--year: %w", err)
		}
	}
	switch ending := strings.ToLower(filepath.Ext(f.out)); {
	case f.draws && (ending != ".svg" || !q.Show.IsParameter()):
		return q, text.Invalid("--draws goes with a parameter and an SVG file, as in --show R0 --out R0.svg")
	case f.file == "" && f.fields != maps.Fields{}:
		return q, text.Invalid("a map's layer and fields can be named only together with --map")
	case f.out == "":
	case ending != ".svg" && ending != ".geojson":
		return q, text.Invalid("--out: " + text.Safe(f.out) + " does not end in .svg or .geojson")
	case !mayHoldMap(f.out):
		return q, text.Invalid(
			"--out: " + text.Safe(f.out) + " exists and is not from ghatfit map, so it was left alone")
	}
	return q, nil
}

// mayHoldMap reports whether a file is absent, empty, or an earlier map.
func mayHoldMap(path string) bool {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return errors.Is(err, fs.ErrNotExist) && filepath.Base(path) != string(store.MapFile)
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	start, err := io.ReadAll(io.LimitReader(file, 300))
	return err == nil && (len(start) == 0 || report.IsMap(start))
}

// sources reads the fits of a folder, or the areas of a data file, which has no folder.
func (f *drawingFlags) sources(
	cmd *cobra.Command, path string, show analysis.MapShow,
) (sources []analysis.MapSource, folder string, err error) {
	if info, err := os.Stat(path); (err != nil || !info.IsDir()) && path != store.DefaultFolder {
		in, err := f.data.load(path)
		switch {
		case err != nil:
			return nil, "", err
		case !show.OfData() && show != analysis.ShowState:
			return nil, "", text.Invalid(
				"--show: " + string(show) + " comes from fits; name their folder, not a data file")
		}
		return analysis.DataSources(in), "", nil
	}
	if err := f.data.refuse("map"); err != nil {
		return nil, "", err
	}
	fits, err := state.Gather(cmd.Context(), []string{path})
	if err != nil {
		return nil, "", err
	}
	warnOfFits(state.Paths(fits)...)
	if store.IsRun(path) {
		path = store.Parent(path)
	}
	return analysis.FitSources(fits, state.ReadManifest), path, nil
}

// atlas lays the sources on the map that was given, which their folder then remembers, or on the one that it has.
func (f *drawingFlags) atlas(sources []analysis.MapSource, folder string) (*analysis.Atlas, error) {
	var m *maps.Map
	var err error
	if f.file != "" {
		m, err = maps.Read(f.file, f.fields)
	} else if folder != "" {
		m, err = input.RememberedMap(folder)
	}
	if err != nil {
		return nil, err
	} else if m == nil {
		return nil, text.Invalid("there is no map yet; name a file of boundaries with --map")
	}
	warnOfFirst(m.Warnings, "ghatfit gather")
	atlas, err := analysis.NewAtlas(m, sources, f.by)
	if err != nil {
		return nil, err
	}
	var reasons []string
	for _, u := range atlas.Unmatched {
		reasons = append(reasons, u.Reason)
	}
	warnOfFirst(slices.Compact(reasons), "--json")
	switch {
	case !slices.ContainsFunc(atlas.Units, analysis.MapUnit.Matched):
		warnAll("no area has the name of a region of " + m.Name + "; --name-field chooses the map's field of names")
	case f.file != "" && folder != "":
		if changed, err := input.RememberMap(folder, m); err != nil {
			warnAll("the folder will not remember its map: " + err.Error())
		} else if changed {
			say("note: " + folder + " now remembers this map")
		}
	}
	return atlas, nil
}

func (f *drawingFlags) deliver(m *figure.Map) error {
	if f.out != "" {
		encode := report.MapGeoJSON
		if strings.EqualFold(filepath.Ext(f.out), ".svg") {
			encode = report.MapSVG
		}
		if err := os.WriteFile(f.out, encode(m), 0o666); err != nil {
			return fmt.Errorf("cannot write %s: %w", text.Safe(f.out), text.Cause(err))
		}
		say("wrote " + f.out)
	}
	caveats := m.Caveats(text.List)
	if f.out == "" && !f.format.json && !f.format.csv {
		height := 30
		if _, rows, err := term.GetSize(int(os.Stdout.Fd())); err == nil {
			height = min(max(rows-len(caveats)-4, 16), 50)
		}
		if err := showTallPlot(*f.ascii, height, tui.MapPlot(m)); err != nil {
			return err
		}
		return write(strings.Join(append([]string{m.Meaning}, caveats...), "\n") + "\n")
	}
	for _, caveat := range caveats {
		say(caveat)
	}
	if note := m.SimulatedNote(); note != "" {
		say("note: the map is of " + note)
	}
	return show(f.format, report.NewMap(m), report.MapTable(m), func() string { return "" })
}
