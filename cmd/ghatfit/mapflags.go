package main

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"ghatfit/runs/example"
	"ghatfit/runs/input"
	"ghatfit/runs/text"
)

// mapFlags let a command that reads DATA take a map, and records in place of a data file.
type mapFlags struct {
	cmd       *cobra.Command
	records   bool
	gathering *gatherFlags
	forGather []string // the names of the flags that mean nothing without --gather
}

func addMapFlags(cmd *cobra.Command, r *input.Request) *mapFlags {
	m := &mapFlags{cmd: cmd}
	cmd.Flags().StringVar(&r.Map, "map", "", "`FILE` of the areas' boundaries; for the simulated zone, write example")
	addMapFieldFlags(cmd, &r.MapFields)
	cmd.Flags().BoolVar(&m.records, "gather", false,
		"DATA holds records, to be added up by --map; takes the flags of ghatfit gather")
	own := &cobra.Command{}
	m.gathering = addGatherFlags(own)
	own.Flags().VisitAll(func(flag *pflag.Flag) {
		flag.Hidden = true
		cmd.Flags().AddFlag(flag)
		m.forGather = append(m.forGather, flag.Name)
	})
	return m
}

// complete says in a request how its records are to be gathered, if it is of records.
func (m *mapFlags) complete(r *input.Request) error {
	if m.records || r.Data == example.RecordsWord {
		gathering, err := m.gathering.request(nil)
		r.Gather = &gathering
		return err
	}
	for _, name := range m.forGather {
		if m.cmd.Flags().Changed(name) {
			return text.Invalid("--" + name + " is for records, so it goes with --gather")
		}
	}
	return nil
}
