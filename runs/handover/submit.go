package handover

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"ghatfit/runs/input"
	"ghatfit/runs/slurm"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
	"ghatfit/runs/text"
)

// Submission is a request to fit on a Slurm cluster.
type Submission struct {
	Input  *input.Input // nil to submit whatever is unfinished in Folder
	Folder string
	Limits state.Limits
	slurm.Resources
	AreasPerTask int
	DryRun       bool
}

// Receipt says what a submission did.
type Receipt struct {
	Jobs      []string `json:"jobs"`
	Fits      int      `json:"fits"`
	Tasks     int      `json:"tasks"`
	Finished  int      `json:"finished"` // left alone, as are the next two
	Active    int      `json:"active"`
	Skipped   int      `json:"skipped"`
	Scripts   []string `json:"scripts"`
	LogFolder string   `json:"log_folder"`
	Program   string   `json:"program"` // that the tasks run
	Warnings  []string `json:"warnings,omitempty"`
}

// batchFolder, within a folder of fits, holds each submission's list of tasks and their logs.
const batchFolder = ".slurm"

// Submit hands every fit that needs work to Slurm. A fit of the same area, data
// and settings that the folder holds already is continued, not made again.
func Submit(ctx context.Context, s Submission) (Receipt, error) {
	receipt := Receipt{Jobs: []string{}}
	folder, err := filepath.Abs(s.Folder)
	if err != nil {
		return receipt, err
	}
	if s.Resources, receipt.Warnings, err = s.Resolve(); err != nil {
		return receipt, err
	}
	home := filepath.Join(folder, batchFolder)
	if store.IsRun(folder) {
		home = filepath.Join(store.Parent(folder), batchFolder)
	}
	var batches *store.Dir
	if !s.DryRun {
		if err := slurm.Present(); err != nil {
			return receipt, err
		}
		if err := os.MkdirAll(home, 0o777); err != nil {
			return receipt, fmt.Errorf("cannot make %s: %w", text.Safe(home), text.Cause(err))
		}
		if batches, err = store.OpenDir(home); err != nil {
			return receipt, err
		}
		defer batches.Close()
		lease, err := state.Claim(ctx, batches, "")
		if errors.Is(err, store.ErrTaken) {
			return receipt, fmt.Errorf("another submission to %s is under way; try again when it is done",
				text.Safe(s.Folder))
		} else if err != nil {
			return receipt, err
		}
		defer lease.Release()
	}
	paths, err := s.unfinished(ctx, folder, &receipt)
	if err != nil || len(paths) == 0 {
		return receipt, err
	}
	return receipt, s.send(ctx, batches, home, paths, &receipt)
}

// unfinished returns the fits to submit, making those that the folder lacks.
func (s Submission) unfinished(ctx context.Context, folder string, receipt *Receipt) ([]string, error) {
	statuses, err := state.List(ctx, folder)
	if err != nil && s.Input == nil {
		return nil, err
	}
	if s.Input != nil {
		if statuses, err = s.Input.Provide(folder, statuses, s.DryRun); err != nil {
			return nil, err
		}
	}
	var paths []string
	for _, status := range statuses {
		switch {
		case status.State == state.Skipped:
			receipt.Skipped++
		case status.State.Active():
			receipt.Active++
		case !s.Limits.Reopen(status):
			receipt.Finished++
		default:
			paths = append(paths, status.Path)
		}
	}
	return paths, nil
}

func (s Submission) send(ctx context.Context, batches *store.Dir, home string, paths []string, receipt *Receipt) error {
	program, err := programForTasks(batches, home)
	if err != nil {
		return err
	}
	receipt.Program = program
	var environment []string
	if every := os.Getenv(store.CheckpointVariable); every != "" {
		environment = []string{store.CheckpointVariable + "=" + every}
	}
	var tasks [][]state.Task
	for group := range slices.Chunk(paths, s.AreasPerTask) {
		tasks = append(tasks, nil)
		for _, path := range group {
			tasks[len(tasks)-1] = append(tasks[len(tasks)-1], state.Task{Path: path, Limits: s.Limits})
		}
	}
	name := "tasks-" + rand.Text()[:8] + ".json"
	receipt.LogFolder = home
	if !s.DryRun {
		if err := store.WriteJSON(batches, store.Name(name), tasks); err != nil {
			return err
		}
		batches.Sync(store.Name(name))
	}
	size := slurm.MaxArraySize(ctx)
	previous := ""
	for first := 0; first < len(tasks); first += size {
		array := slurm.Array{
			Resources: s.Resources, First: first, Size: min(size, len(tasks)-first), Logs: home,
			Environment: environment,
			Command:     []string{program, WorkCommand, "--batch", filepath.Join(home, name), "--task"},
		}
		receipt.Scripts = append(receipt.Scripts, array.Script())
		job := ""
		if !s.DryRun {
			job, err = s.sendArray(ctx, array, tasks[first:first+array.Size], previous)
			if slurm.IsSubmitLimit(err) {
				return fmt.Errorf("%w\n%s", err, adviseOnRoom(ctx, array, len(paths)-receipt.Fits))
			} else if err != nil {
				return err
			}
			receipt.Jobs = append(receipt.Jobs, job)
		}
		for _, group := range tasks[first : first+array.Size] {
			receipt.Tasks++
			receipt.Fits += len(group)
		}
		if s.AtOnce > 0 { // Slurm limits each array by itself, so they take turns
			previous = job
		}
	}
	return nil
}

// adviseOnRoom says how to group the fits that are left, after Slurm has refused an array as too many jobs.
func adviseOnRoom(ctx context.Context, refused slurm.Array, fits int) string {
	const cause = "Every task counts against the limit on submitted jobs, even with --max-tasks. "
	room, known := refused.Room(ctx)
	switch {
	case !known:
		return cause + fmt.Sprintf("Submit again with --areas-per-task at least %s divided by that limit, "+
			"which sacctmgr show assoc and sacctmgr show qos give as MaxSubmit.", text.Grouped(fits))
	case room == 0:
		return cause + "There is no room for another now: submit again when some of your jobs have ended, " +
			"with a higher --areas-per-task if they need more room than that leaves."
	}
	return cause + fmt.Sprintf("There is room for %s, so submit again with --areas-per-task %d, and a --time to match.",
		text.Count(room, "task"), (fits+room-1)/room)
}

func (s Submission) sendArray(
	ctx context.Context, array slurm.Array, tasks [][]state.Task, after string,
) (string, error) {
	eachFit := func(do func(dir *store.Dir, task int) error) error {
		for task, group := range tasks {
			for _, fit := range group {
				dir, err := store.OpenDir(fit.Path)
				if err == nil {
					err = do(dir, task)
					dir.Close()
				}
				if err != nil {
					return err
				}
			}
		}
		return nil
	}
	if err := eachFit(func(dir *store.Dir, _ int) error { return dir.Remove(store.PauseFile) }); err != nil {
		return "", err
	}
	job, err := array.Submit(ctx, after)
	if err != nil {
		return "", err
	}
	return job, eachFit(func(dir *store.Dir, task int) error {
		return store.WriteJSON(dir, store.QueuedFile, state.Mark{Job: job + "_" + strconv.Itoa(task), Limits: s.Limits})
	})
}

// ReadTasks reads the fits handed to [WorkCommand]: those of one task of a
// submission's list or, with no list, those on standard input.
func ReadTasks(batch string, task int) ([]state.Task, error) {
	if batch == "" {
		var tasks []state.Task
		return tasks, json.NewDecoder(os.Stdin).Decode(&tasks)
	}
	file, err := text.ReadFile(batch)
	if err != nil {
		return nil, err
	}
	var tasks [][]state.Task
	if err := json.Unmarshal(file.Data, &tasks); err != nil || task < 0 || task >= len(tasks) {
		return nil, text.Invalid(fmt.Sprintf("%s has no task %d", file.Name, task))
	}
	return tasks[task], nil
}
