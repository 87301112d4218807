package main

import (
	"errors"
	"fmt"
	"os"
	"runtime"

	"github.com/spf13/cobra"

	"ghatfit/runs"
	"ghatfit/runs/budget"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
	"ghatfit/runs/text"
)

// The exit codes.
const (
	exitDone = iota
	exitFailed
	exitUsage
	exitUnconverged
)

// exit ends the program with a code, and has nothing more to say.
type exit int

func (e exit) Error() string { return fmt.Sprint("exit ", int(e)) }

func main() { os.Exit(execute(os.Args[1:])) }

func execute(args []string) int {
	root := rootCommand()
	understood := false
	root.SetArgs(args)
	root.PersistentPreRunE = func(cmd *cobra.Command, args []string) error {
		err := errors.Join(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups(), expandArguments(args))
		understood = err == nil
		return err
	}
	cmd, err := root.ExecuteC()
	var code exit
	switch {
	case err == nil:
		return exitDone
	case errors.As(err, &code):
		return int(code)
	}
	say("ghatfit: " + err.Error())
	switch {
	case !understood:
		say("Usage: " + cmd.UseLine() + "\nSee " + cmd.CommandPath() + " --help.")
		return exitUsage
	case text.IsInput(err):
		return exitUsage
	case errors.Is(err, state.ErrNoDraws):
		return exitUnconverged
	}
	return exitFailed
}

func rootCommand() *cobra.Command {
	root := watchCommand()
	root.Use = "ghatfit"
	root.Args = nil
	root.Version = store.Version()
	root.Short = "Fit a model of gambiense sleeping sickness by particle MCMC, and watch it converge"
	root.Long = root.Short + ".\n\n" +
		"With no command, ghatfit opens the monitor on the folder " + store.DefaultFolder + "."
	root.Example = "  ghatfit fit example --area Low\n" +
		"  ghatfit summary ghatfit-runs/Low\n" +
		"  ghatfit project ghatfit-runs/Low"
	root.SilenceErrors, root.SilenceUsage = true, true
	root.SetVersionTemplate("ghatfit {{.Version}}\n")
	cobra.EnableCommandSorting = false
	for _, group := range []struct {
		title    string
		commands []*cobra.Command
	}{
		{"Fit", []*cobra.Command{
			checkCommand(),
			gatherCommand(),
			fitCommand(),
			submitCommand(),
			validateCommand(),
			watchCommand(),
			statusCommand(),
			pauseCommand(),
			resumeCommand(),
			workCommand(),
		}},
		{"Results", []*cobra.Command{
			summaryCommand(),
			drawsCommand(),
			compareCommand(),
			projectCommand(),
			reportCommand(),
			mapCommand(),
		}},
		{"Villages", []*cobra.Command{
			villageCommand(),
			kfeCommand(),
		}},
		{"Tools", []*cobra.Command{
			presetsCommand(),
			priorsCommand(),
			calibrateCommand(),
			loglikCommand(),
			simulateCommand(),
			diagnoseCommand(),
			tsetseCommand(),
		}},
	} {
		root.AddGroup(&cobra.Group{ID: group.title, Title: group.title + ":"})
		for _, cmd := range group.commands {
			cmd.GroupID = group.title
			cmd.Flags().SortFlags = false
			root.AddCommand(cmd)
		}
	}
	root.SetFlagErrorFunc(explainFlagError)
	eachCommand(root, checkValues)
	return root
}

func eachCommand(cmd *cobra.Command, do func(*cobra.Command)) {
	do(cmd)
	for _, child := range cmd.Commands() {
		eachCommand(child, do)
	}
}

// leaveRoom gives the scheduler room beside the working threads: with a
// processor of its own, a key is answered at once while every core is busy.
func leaveRoom(threads int) { runtime.GOMAXPROCS(threads + 2) }

func newQueue(threads int) *runs.Queue {
	leaveRoom(threads)
	return runs.NewQueue(threads)
}

func newBudget(threads int) *budget.Threads {
	leaveRoom(threads)
	return budget.New(threads)
}
