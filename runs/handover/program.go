package handover

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"golang.org/x/sys/unix"

	"ghatfit/runs/store"
	"ghatfit/runs/text"
)

// goRunsFrom matches the places where go run keeps a program: its work folder and its cache.
var goRunsFrom = regexp.MustCompile(`/go-build\d*/|/[0-9a-f]{64}-d/[^/]+$`)

// isFleeting reports whether a program may be gone, or out of the nodes' sight,
// by the time that a task starts on the fits in a folder.
func isFleeting(program, folder string) bool {
	temporary := func(path string) bool {
		return strings.HasPrefix(path, "/tmp/") || strings.HasPrefix(path, filepath.Clean(os.TempDir())+"/")
	}
	return goRunsFrom.MatchString(program) || (temporary(program) && !temporary(folder))
}

// programForTasks returns the path by which tasks run this program: its own if that
// will last, or else that of a copy in home. With no batches, as in a dry run, it copies nothing.
func programForTasks(batches *store.Dir, home string) (string, error) {
	program, err := os.Executable()
	if err != nil || !isFleeting(program, home) {
		return program, err
	}
	const remedy = "install ghatfit where the nodes can run it, and submit with that"
	content, err := os.ReadFile(program)
	if err != nil {
		return "", fmt.Errorf("cannot copy %s for the tasks: %w; %s", text.Safe(program), text.Cause(err), remedy)
	}
	// Each build has a name of its own, so tasks already queued keep theirs.
	name := store.Name("ghatfit-" + store.Digest(content)[:12])
	copied := filepath.Join(home, string(name))
	if batches == nil {
		return copied, nil
	}
	if !batches.Has(name) {
		if err := batches.WriteProgram(name, content); err != nil {
			return "", err
		}
	}
	if err := unix.Access(copied, unix.X_OK); err != nil {
		return "", fmt.Errorf("%s is temporary, and its copy in %s cannot be run; %s", text.Safe(program),
			text.Safe(home), remedy)
	}
	return copied, nil
}
