package runs

import (
	"context"
	"fmt"

	"ghatfit/runs/input"
	"ghatfit/runs/state"
)

// PickUp is [Queue.Start] for a command that may be run again. A fit of the same rows and settings that the
// folder holds already is carried on, or left as it is if it has finished or is in other hands.
// It returns each area's fit as it was found.
func (q *Queue) PickUp(ctx context.Context, in *input.Input, folder string) ([]state.Status, error) {
	defer q.hold()()
	existing, _ := state.List(ctx, folder) // a folder that is not there yet holds no fits
	fits, err := in.Provide(folder, existing, false)
	if err != nil {
		return nil, err
	}
	listed := state.Paths(fits)
	position := make(map[string]int, len(listed))
	for i, path := range listed {
		position[path] = i
	}
	state.SortPaths(listed)
	for _, path := range listed {
		at := position[path]
		if fits[at].InHand() || fits[at].State.Finished() {
			continue
		}
		if err := q.add(state.Task{Path: path}, sizeOf(in.Areas[at].Rows, in.Areas[at].Settings, 0)); err != nil {
			return fits, fmt.Errorf("%w; every area has its directory, and the same command will fit them", err)
		}
	}
	return fits, nil
}
