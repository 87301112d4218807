package state

import (
	"context"

	"ghatfit/runs/text"
)

// Gather lists the fits in some folders and run directories, each once.
func Gather(ctx context.Context, paths []string) ([]Status, error) {
	var all []Status
	seen := map[string]bool{}
	for _, path := range paths {
		statuses, err := List(ctx, path)
		if err != nil {
			return nil, err
		}
		if len(statuses) == 0 {
			return nil, text.Invalid(text.Safe(path) + " holds no fits")
		}
		for _, s := range statuses {
			if !seen[s.Path] {
				seen[s.Path] = true
				all = append(all, s)
			}
		}
	}
	return all, nil
}

// Paths returns the directories of some fits.
func Paths(statuses []Status) []string {
	paths := make([]string, len(statuses))
	for i, s := range statuses {
		paths[i] = s.Path
	}
	return paths
}
