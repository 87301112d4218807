package tui

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"ghatfit/runs/example"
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

// folderEntry is a file or a folder that can be picked.
type folderEntry struct {
	name, folded string
	isFolder     bool
	size         int64
}

// folderListing is the files of some kind in a folder, and then its folders.
type folderListing struct {
	entries []folderEntry
	partial bool // it has more
}

// listFolder lists a folder that is empty or ends in a slash. It opens no file, leaves out pipes and
// devices, and stops early in a huge folder.
func listFolder(folder string, endings []string) (*folderListing, error) {
	const batch, mostKept, mostSeen = 1000, 5000, 200_000
	failure := func(err error) error {
		return fmt.Errorf("cannot list %s: %w", text.Quote(cmp.Or(folder, ".")), text.Cause(err))
	}
	folder = expandHome(folder)
	dir, err := os.Open(folder + ".") // with the dot, a pipe is an error and no wait
	if err != nil {
		return nil, failure(err)
	}
	defer dir.Close()
	l := &folderListing{}
	for seen := 0; !l.partial; seen += batch {
		entries, err := dir.ReadDir(batch)
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, failure(err)
		}
		for _, entry := range entries {
			if e, wanted := describeEntry(folder, entry, endings); wanted {
				l.entries = append(l.entries, e)
			}
		}
		l.partial = len(entries) == batch && (len(l.entries) >= mostKept || seen >= mostSeen)
	}
	slices.SortFunc(l.entries, compareEntries)
	return l, nil
}

func describeEntry(folder string, entry fs.DirEntry, endings []string) (_ folderEntry, wanted bool) {
	name := entry.Name()
	e := folderEntry{name: name, isFolder: entry.IsDir()}
	wellNamed := slices.Contains(endings, strings.ToLower(filepath.Ext(name)))
	wanted = e.isFolder
	if !e.isFolder && (wellNamed || entry.Type()&fs.ModeSymlink != 0) {
		if info, err := os.Stat(folder + name); err == nil {
			e.isFolder, e.size = info.IsDir(), info.Size()
			wanted = e.isFolder || wellNamed && info.Mode().IsRegular()
		}
	}
	if wanted {
		e.folded = text.Fold(name)
	}
	return e, wanted
}

func compareEntries(a, b folderEntry) int {
	switch {
	case a.isFolder == b.isFolder:
		return cmp.Or(strings.Compare(a.folded, b.folded), strings.Compare(a.name, b.name))
	case a.isFolder:
		return 1
	}
	return -1
}

// parentOf returns the folder above one that is empty or ends in a slash, written likewise.
func parentOf(folder string) string {
	above, last := filepath.Split(strings.TrimSuffix(folder, "/"))
	switch {
	case folder == "/":
		return folder
	case last == "" || last == "." || last == ".." || folder == "~/":
		return folder + "../"
	}
	return above
}

// namesFile reports whether a path is there, and is no folder.
func namesFile(path string) bool {
	info, err := os.Stat(expandHome(path))
	return err == nil && !info.IsDir()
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
	files := []string{r.Settings}
	if r.Data != example.Word { // which may also be a folder's name
		files = append(files, r.Data)
	}
	if r.Map != example.Word {
		files = append(files, r.Map)
	}
	if err := ordinaryFiles(files...); err != nil {
		return nil, err
	}
	return input.Load(r)
}
