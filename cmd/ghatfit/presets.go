package main

import (
	"strings"

	"github.com/spf13/cobra"

	"ghatfit/runs/report"
	"ghatfit/runs/settings"
)

func presetsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "presets [NAME]",
		Aliases: []string{"preset"},
		Short:   "List the presets, or print one as a settings file to edit",
		Example: "  ghatfit presets\n  ghatfit presets bandundu > settings.toml",
		Args:    cobra.MaximumNArgs(1),
	}
	f := jsonFlag(cmd)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		type preset struct {
			Name        string `json:"name"`
			Description string `json:"description"`
			Settings    string `json:"settings"`
		}
		names := args
		if len(args) == 0 {
			names = append(settings.PresetNames(), settings.VillagePreset, settings.KwamouthPreset)
		}
		var all []preset
		table := report.NewTable("preset", "for")
		for _, name := range names {
			file, err := settings.PresetFile(name)
			if err != nil {
				return err
			}
			first, _, _ := strings.Cut(strings.TrimPrefix(file, "# "), "\n")
			all = append(all, preset{name, first, file})
			table.Add(report.Words(name), report.Words(first))
		}
		if len(args) > 0 {
			return show(f, all[0], nil, func() string { return all[0].Settings })
		}
		return show(f, all, nil, table.String)
	}
	return cmd
}
