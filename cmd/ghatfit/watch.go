package main

import (
	"errors"

	"github.com/spf13/cobra"

	"ghatfit/runs/state"
	"ghatfit/runs/store"
	"ghatfit/runs/text"
)

func watchCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "watch [DIR|RUN]",
		Short:   "Open the monitor on a folder of fits, or on one",
		Example: "  ghatfit watch\n  ghatfit watch ghatfit-runs/Low",
		Args:    cobra.MaximumNArgs(1),
	}
	s := addSessionFlags(cmd, false)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		if len(args) > 0 && args[0] != store.DefaultFolder {
			if err := state.CheckFolder(args[0]); err != nil {
				return err
			}
		}
		if !hasTerminal() {
			return text.Invalid("the monitor needs a terminal (over SSH, use ssh -t); " +
				"ghatfit status lists the fits, and ghatfit --help the commands")
		}
		s.begin(folderArgument(args))
		err := s.attend("", "")
		s.farewell()
		if errors.Is(err, errDetached) {
			return nil
		}
		return err
	}
	return cmd
}
