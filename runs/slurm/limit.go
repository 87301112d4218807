package slurm

import (
	"context"
	"errors"
	"regexp"
	"sort"
)

// submitLimit matches Slurm's names for its limits on the jobs that may be queued at once:
// those of an association, a QOS or an account. Its sentence after the name is the same for all limits.
var submitLimit = regexp.MustCompile(`(Max|Grp)SubmitJob`)

// IsSubmitLimit reports whether Slurm refused an array because it would put too many jobs in the queue.
func IsSubmitLimit(err error) bool {
	var refused refusal
	return errors.As(err, &refused) && submitLimit.MatchString(string(refused))
}

// Room returns how many tasks Slurm would take now, after it has refused this array
// as too many. It asks by halves with sbatch --test-only, which queues nothing and
// knows of every limit. Known is false if the trials do not bear the refusal out.
func (a Array) Room(ctx context.Context) (tasks int, known bool) {
	known = true
	refuses := func(size int) bool {
		trial := a
		trial.Size = size
		_, err := call(ctx, trial.Script(), "sbatch", append([]string{"--test-only"}, trial.options()...)...)
		known = known && (err == nil || IsSubmitLimit(err))
		return err != nil
	}
	if !refuses(a.Size) {
		return 0, false
	}
	tasks = sort.Search(a.Size-1, func(i int) bool { return refuses(i + 1) })
	return tasks, known
}
