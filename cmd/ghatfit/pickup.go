package main

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"syscall"

	"ghatfit/runs/input"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
)

// pickUp fits the areas that a folder has no finished fit of, and then has conclude print the result.
func (s *session) pickUp(
	ctx context.Context, in *input.Input, folder string, conclude func(context.Context, []state.Status) error,
) error {
	if err := refuseAllSkipped(in); err != nil {
		return err
	}
	s.begin(folder)
	found, err := s.queue.PickUp(ctx, in, folder)
	if err != nil {
		s.queue.Close("")
		return err
	}
	for _, fit := range found {
		if fit.InHand() {
			say(fit.Label() + " is " + cmp.Or(fit.Reason, string(fit.State)+" in another process"))
		}
	}
	if counts := state.Survey(found).Counts; counts[state.Converged]+counts[state.NotConverged] > 0 {
		say("not fitted again, having finished with these rows and settings: " +
			text.Count(counts[state.Converged]+counts[state.NotConverged], "area"))
	}
	if s.queue.Busy() == 0 { // there is nothing to watch
		s.queue.Close("")
	} else if err = s.attend(onlyOne(state.Paths(found)), firstWarning(in)); !s.plain {
		s.farewell()
	}
	if s.plain {
		s.lines.stop()
	}
	if errors.Is(err, errDetached) {
		say("When the fits have finished, the same command gives the result.")
		return nil
	} else if err != nil {
		return err
	}
	fits := s.queue.Outcomes(state.Paths(found))
	err = conclude(s.stop, fits)
	switch {
	case s.stop.Err() != nil:
		return exit(exitUnconverged)
	case err != nil && !errors.Is(err, syscall.EPIPE):
		return err
	}
	return exitFor(fits)
}

func onlyOne(paths []string) string {
	if len(paths) == 1 {
		return paths[0]
	}
	return ""
}

// exitFor returns the exit code that some fits amount to.
func exitFor(fits []state.Status) error {
	switch counts := state.Survey(fits).Counts; {
	case counts[state.Failed] > 0:
		return exit(exitFailed)
	case counts[state.Converged]+counts[state.Skipped] < len(fits):
		return exit(exitUnconverged)
	}
	return nil
}

func refuseAllSkipped(in *input.Input) error {
	if slices.ContainsFunc(in.Areas, func(a *input.Area) bool { return a.Skip == "" }) {
		return nil
	}
	return text.Invalid("every area would be skipped; " + text.Quote(in.Areas[0].Name) + " has " + in.Areas[0].Skip)
}

// firstWarning returns the notice that the monitor opens with.
func firstWarning(in *input.Input) string {
	switch warnings := in.AllWarnings(); len(warnings) {
	case 0:
		return ""
	case 1:
		return "warning: " + warnings[0]
	default:
		return text.Count(len(warnings), "warning") + " in all, first: " + warnings[0]
	}
}
