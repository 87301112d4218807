package store

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"strconv"
	"strings"
	"time"

	"ghatfit/runs/text"
)

// Lease is the right to write a fit. It is a beacon in a file owner-N, which is
// created exclusively, so that of several processes who find a fit free only one
// gets it, even with no locks.
type Lease struct{ *Beacon }

// ErrTaken marks a fit that another process is writing.
var ErrTaken = errors.New("is being fitted by another process")

const ownerPrefix = "owner-"

// names lists the directory.
func (d *Dir) names() ([]string, error) {
	dir, err := d.root.Open(".")
	if err != nil {
		return nil, d.failure("read", ".", err)
	}
	defer dir.Close()
	names, err := dir.Readdirnames(-1)
	return names, d.failure("read", ".", err)
}

type owners struct {
	files    []Name
	highest  int
	owner    Owner // the liveliest
	liveness Liveness
}

func (w *Witness) owners(d *Dir, except Name) (owners, error) {
	var all owners
	names, err := d.names()
	for _, name := range names {
		if number, is := strings.CutPrefix(name, ownerPrefix); is && Name(name) != except {
			n, _ := strconv.Atoi(number)
			all.files = append(all.files, Name(name))
			all.highest = max(all.highest, n)
			if owner, liveness := w.Judge(d, Name(name)); liveness >= all.liveness {
				all.owner, all.liveness = owner, liveness
			}
		}
	}
	return all, err
}

// Owner returns the process that holds a fit, or last held it without letting go.
func (w *Witness) Owner(d *Dir) (Owner, Liveness) {
	all, _ := w.owners(d, "") // a directory that cannot be listed has no live owner to show
	return all.owner, all.liveness
}

// Claim takes the right to write a fit. If its owner is on another machine, this
// waits until it either beats or has been silent for long enough.
func (w *Witness) Claim(ctx context.Context, d *Dir, job string) (*Lease, error) {
	for {
		before, err := w.owners(d, "")
		if err != nil {
			return nil, err
		}
		if before.liveness == Alive {
			return nil, fmt.Errorf("%s %w (%s)", text.Safe(d.Path), ErrTaken, text.Safe(before.owner.String()))
		}
		if before.liveness == Dead {
			if lease, err := w.tryClaim(d, before.highest+1, job); lease != nil || err != nil {
				return lease, err
			}
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(beatEvery/10 + rand.N(beatEvery/10)):
		}
	}
}

func (w *Witness) tryClaim(d *Dir, number int, job string) (*Lease, error) {
	name := Name(ownerPrefix + strconv.Itoa(number))
	beacon, err := d.Light(name, job)
	if errors.Is(err, fs.ErrExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	// Someone may have come and taken another number since the directory was read.
	others, err := w.owners(d, name)
	if err != nil || others.liveness != Dead {
		beacon.Release()
		return nil, err
	}
	names, _ := d.names()
	for _, leftover := range names {
		if strings.HasSuffix(leftover, unfinishedSuffix) {
			others.files = append(others.files, Name(leftover))
		}
	}
	for _, file := range others.files { // an owner that was only asleep finds its file gone, and stops
		if err := d.Remove(file); err != nil {
			beacon.Release()
			return nil, err
		}
	}
	return &Lease{beacon}, nil
}

// Check returns [ErrTaken] if the lease has been lost.
func (l *Lease) Check() error {
	if !l.lit() {
		return fmt.Errorf("%s %w, or has been removed", text.Safe(l.dir.Path), ErrTaken)
	}
	return nil
}
