package main

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"ghatfit/core/hat"
	"ghatfit/runs/input"
	"ghatfit/runs/settings"
	"ghatfit/runs/slurm"
	"ghatfit/runs/store"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

// bounded is a flag that takes a whole number within limits.
type bounded struct {
	value  *int
	lo, hi int
}

func (b bounded) String() string { return strconv.Itoa(*b.value) }
func (b bounded) Type() string   { return "N" }

func (b bounded) Set(s string) error {
	n, err := text.ParseWhole(s)
	if errors.Is(err, text.ErrTwoReadings) {
		return err
	}
	if err != nil || n < b.lo || n > b.hi {
		return fmt.Errorf("give a whole number from %d to %d, not %s", b.lo, b.hi, text.Quote(s))
	}
	*b.value = n
	return nil
}

func wholeFlag(cmd *cobra.Command, name string, value, lo, hi int, usage string) *int {
	cmd.Flags().Var(bounded{&value, lo, hi}, name, usage)
	return &value
}

const mostThreads = 4096

func availableThreads() int {
	if given := slurm.CPUs(); given > 0 {
		return min(given, mostThreads)
	}
	return runtime.GOMAXPROCS(0)
}

func threadsFlag(cmd *cobra.Command) *int {
	return wholeFlag(cmd, "threads", availableThreads(), 1, mostThreads, "threads to use; they change no result")
}

// settingUsages describes the flags that stand for a setting of the same name.
var settingUsages = map[string]string{
	"preset":         "`NAME` of the defaults to start from; see ghatfit presets",
	"population":     "`N` people, in place of the data's",
	"model":          "the model's `FORM`: stochastic (default) or deterministic",
	"sampler":        "`NAME`: fitted (default) or paper",
	"filter":         "`NAME`: guided or bootstrap (default guided; bootstrap for the paper sampler and loglik)",
	"particles":      "`N` particles, or auto (default auto; 50 for the paper sampler and loglik)",
	"chains":         "`N` chains (default 2)",
	"ess":            "effective sample size `N` to reach (default 1000)",
	"max_iterations": "`N` iterations per chain at most, all phases counted (default 600000)",
	"seed":           "seed `N` of the random numbers (default 1)",
}

var fitSettings = []string{"model", "sampler", "filter", "particles", "chains", "ess", "max_iterations", "seed"}

func flagName(key string) string { return strings.ReplaceAll(key, "_", "-") }

// dataFlags are the flags of a command that reads DATA.
type dataFlags struct {
	cmd       *cobra.Command
	request   input.Request
	keys      []string
	withZones bool
	from      string    // the earlier fits to start from, if any
	mapped    *mapFlags // or nil
}

func addDataFlags(cmd *cobra.Command, keys ...string) *dataFlags {
	d := &dataFlags{cmd: cmd, keys: append([]string{"preset", "population"}, keys...)}
	cmd.Flags().StringArrayVar(&d.request.Areas, "area", nil, "only the area of this `NAME`; may be repeated")
	cmd.Flags().StringVar(&d.request.Settings, "settings", "", "TOML `FILE` of settings")
	cmd.Flags().StringVar(&d.request.Sheet, "sheet", "", "`NAME` of the workbook's sheet")
	cmd.Flags().StringArrayVar(&d.request.Priors, "prior", nil,
		"`NAME=PRIOR` for every area, such as u=0.3 or 'u=beta(20, 40)'; may be repeated")
	for _, key := range d.keys {
		cmd.Flags().String(flagName(key), "", settingUsages[key])
	}
	if cmd.Name() == "validate" || cmd.Name() == "submit" {
		cmd.Flags().Var(bounded{&d.request.LastYear, table.FirstYear, table.LastYear}, "last-year",
			"last year to fit; the later ones are held out, for ghatfit validate to score")
	}
	if cmd.Name() == "fit" || cmd.Name() == "submit" {
		cmd.Flags().StringVar(&d.from, "from", "",
			"`DIR` or run of earlier fits to start warm from; an area that has not changed keeps its fit")
	}
	if cmd.Name() == "submit" { // the earlier fits may have seen the held-out counts
		cmd.MarkFlagsMutuallyExclusive("from", "last-year")
	}
	if slices.Contains(withZonesCommands, cmd.Name()) {
		cmd.Flags().BoolVar(&d.withZones, "with-zones", false,
			"add each zone's sum beside its areas, in both forms of the model")
		d.mapped = addMapFlags(cmd, &d.request)
	}
	return d
}

// withZonesCommands take --with-zones and --map.
var withZonesCommands = []string{"fit", "submit", "validate", "check"}

// read loads the data.
func (d *dataFlags) read(data string) (*input.Input, error) {
	r := d.request
	r.Data = data
	for _, key := range d.keys {
		if flag := d.cmd.Flags().Lookup(flagName(key)); flag.Changed {
			r.Flags = append(r.Flags, settings.Flag{Key: key, Value: flag.Value.String()})
		}
	}
	if d.mapped != nil {
		if err := d.mapped.complete(&r); err != nil {
			return nil, err
		}
	}
	if d.withZones {
		return input.LoadWithZones(r)
	}
	return input.Load(r)
}

// load is read for commands that show warnings in passing.
func (d *dataFlags) load(data string) (*input.Input, error) {
	in, err := d.read(data)
	if err == nil {
		warn(in.AllWarnings()...)
		if left := in.LeftOut(); left.Flatters() && len(in.Areas) > 1 && d.cmd.Flags().Lookup("with-zones") != nil {
			warnAll("the fit leaves out " + left.Words(text.List) + "; ghatfit check proposes merges")
		}
	}
	if err == nil && d.cmd.Flags().Changed("from") {
		var warnings []string
		warnings, err = in.StartFrom(d.cmd.Context(), d.from)
		warnAll(warnings...)
	}
	return in, err
}

// refuse returns an error if a flag for data was given with a stored fit, which has its own.
func (d *dataFlags) refuse(except ...string) error {
	own := []string{"area", "settings", "sheet", "prior", "with-zones", "map", "gather", "last-year", "from"}
	for _, key := range append(own, d.keys...) {
		if name := flagName(key); d.cmd.Flags().Changed(name) && !slices.Contains(except, name) {
			return text.Invalid("--" + name +
				" goes with a data file; a stored fit keeps the data and settings that it was made with")
		}
	}
	return nil
}

// loadOne reads one area and its parameters.
func (d *dataFlags) loadOne(data, params string) (*input.Area, hat.Params, error) {
	in, err := d.load(data)
	if err != nil {
		return nil, hat.Params{}, err
	}
	area, err := in.Only()
	if err != nil {
		return nil, hat.Params{}, err
	}
	p, err := area.Params(params)
	return area, p, err
}

func paramsFlag(cmd *cobra.Command) *string {
	return cmd.Flags().String("params", "", "TOML `FILE` of parameter values; for the example's own, write example")
}

func require(cmd *cobra.Command, flags ...string) {
	for _, name := range flags {
		cobra.CheckErr(cmd.MarkFlagRequired(name))
	}
}

// folderArgument returns the optional DIR|RUN argument.
func folderArgument(args []string) string {
	if len(args) == 0 {
		return store.DefaultFolder
	}
	return args[0]
}
