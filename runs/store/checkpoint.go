package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"

	"ghatfit/core/mcmc"
)

// Checkpoint is what a fit needs, beside its chain files, to carry on.
type Checkpoint struct {
	State mcmc.State
	// The limits in force, which resume may have raised above the settings'.
	TargetESS, MaxIterations int
	Seconds                  float64 // spent running
	// Deaths counts, by cause, the Watched filter runs that lost every particle. It is only for advice.
	Deaths  map[string]int
	Watched int

	// Lengths gives each chain file's length before its last record, and Last that
	// record. Whatever a file holds beyond that length, torn or whole, is never read.
	Lengths []int64
	Last    [][]byte
}

func chainFile(chain int) Name { return Name(fmt.Sprintf("chain-%d.bin", chain+1)) }

// Load returns the last checkpoint and the chains' moves up to it. A fit that has
// none yet gives a nil checkpoint.
func (d *Dir) Load(chains, parameters int) (*Checkpoint, [][]mcmc.Move, error) {
	moves := make([][]mcmc.Move, chains)
	c, err := ReadSealed[Checkpoint](d, CheckpointFile)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, moves, nil
	case err != nil:
		return nil, nil, err
	case len(c.Lengths) != chains || len(c.Last) != chains:
		return nil, nil, d.damaged(CheckpointFile, "it belongs to another fit")
	}
	for chain := range moves {
		name := chainFile(chain)
		data, err := d.Read(name)
		if err != nil {
			return nil, nil, err
		}
		if int64(len(data)) < c.Lengths[chain] {
			return nil, nil, d.damaged(name,
				fmt.Sprintf("it ends at byte %d, and the checkpoint needs %d", len(data), c.Lengths[chain]))
		}
		if moves[chain], err = parseMoves(append(data[:c.Lengths[chain]], c.Last[chain]...), parameters); err != nil {
			return nil, nil, d.damaged(name, err.Error())
		}
		// Whole records that belong elsewhere would pass their checksums.
		for i, m := range moves[chain] {
			if m.Iteration > c.State.Iteration || (i == 0 && m.Iteration != 0) ||
				(i > 0 && m.Iteration < moves[chain][i-1].Iteration) {
				return nil, nil, d.damaged(name, fmt.Sprintf("record %d is out of order", i+1))
			}
		}
	}
	return &c, moves, nil
}

// Journal appends to a fit's chain files and replaces its checkpoint.
type Journal struct {
	lease   *Lease
	lengths []int64 // of each file before its last record
	before  []int   // moves in that length
	// trimmed says that what an earlier owner left beyond the checkpoint is gone. After that no
	// file is shortened: an owner that stalls within a save and is replaced can then only
	// write again the bytes that its heir has written.
	trimmed bool
}

// NewJournal carries on from what [Dir.Load] returned.
func NewJournal(lease *Lease, c *Checkpoint, moves [][]mcmc.Move) *Journal {
	j := &Journal{lease: lease, lengths: make([]int64, len(moves)), before: make([]int, len(moves))}
	if c != nil {
		copy(j.lengths, c.Lengths)
		for chain := range moves {
			j.before[chain] = max(len(moves[chain])-1, 0)
		}
	}
	return j
}

// Save makes the moves durable, and then the checkpoint that counts on them. If it
// fails, the previous checkpoint stands.
func (j *Journal) Save(c Checkpoint, moves func(chain int) []mcmc.Move) error {
	if err := j.lease.Check(); err != nil {
		return err
	}
	d := j.lease.dir
	for chain := range j.lengths {
		all := moves(chain)
		var fresh []byte
		last := 0
		for _, m := range all[j.before[chain]:] {
			last = len(fresh)
			fresh = appendMove(fresh, m)
		}
		if err := d.writeTail(chainFile(chain), j.lengths[chain], fresh, !j.trimmed); err != nil {
			return d.failure("write", chainFile(chain), err)
		}
		j.lengths[chain], j.before[chain] = j.lengths[chain]+int64(last), max(len(all)-1, 0)
		c.Lengths, c.Last = append(c.Lengths, j.lengths[chain]), append(c.Last, fresh[last:])
	}
	j.trimmed = true
	if err := j.lease.Check(); err != nil {
		return err
	}
	err := WriteSealed(d, CheckpointFile, c, Durable)
	d.Sync(".")
	return err
}

// writeTail writes data at an offset and, to trim, makes it the end of the file.
func (d *Dir) writeTail(name Name, offset int64, data []byte, trim bool) error {
	file, err := d.root.OpenFile(string(name), os.O_WRONLY|os.O_CREATE, 0o666)
	if err != nil {
		return err
	}
	_, err = file.WriteAt(data, offset)
	if err == nil && trim {
		err = file.Truncate(offset + int64(len(data)))
	}
	if err == nil {
		err = file.Sync()
	}
	if closeErr := file.Close(); err == nil {
		err = closeErr
	}
	return err
}

// CheckpointVariable names the environment's choice of the time between checkpoints.
const CheckpointVariable = "GHATFIT_CHECKPOINT_EVERY"
