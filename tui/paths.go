package tui

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"ghatfit/runs/input"
	"ghatfit/runs/text"
)

// expandHome does for a typed path what a shell would for "~/".
func expandHome(path string) string {
	if home, err := os.UserHomeDir(); err == nil && strings.HasPrefix(path, "~/") {
		return home + path[1:]
	}
	return path
}

// completePath returns the files with some endings, and then the folders, whose paths start as typed.
func completePath(typed string, endings ...string) []string {
	folder, start := filepath.Split(typed)
	// A folder that cannot be read completes to nothing.
	entries, _ := os.ReadDir(filepath.Join(expandHome(folder), "."))
	var files, folders []string
	for _, entry := range entries {
		name := entry.Name()
		info, err := os.Stat(expandHome(folder) + name)
		switch {
		case err != nil || !strings.HasPrefix(text.Fold(name), text.Fold(start)) || (name[0] == '.' && start == ""):
		case info.IsDir():
			folders = append(folders, folder+name+"/")
		case slices.Contains(endings, strings.ToLower(filepath.Ext(name))):
			files = append(files, folder+name)
		}
	}
	return append(files, folders...)
}

// ordinaryFiles refuses paths that are not plain files: a half-typed one may name a
// device or a pipe, and "-" would read the keyboard.
func ordinaryFiles(paths ...string) error {
	for _, path := range paths {
		if info, err := os.Stat(path); path == "-" || (err == nil && !info.Mode().IsRegular()) {
			return fmt.Errorf("%s is not a file", text.Quote(path))
		}
	}
	return nil
}

func loadFile(r input.Request) (*input.Input, error) {
	if err := ordinaryFiles(r.Data, r.Settings); err != nil {
		return nil, err
	}
	return input.Load(r)
}
