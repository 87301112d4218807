package store

import (
	"bytes"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"syscall"
	"time"
)

// Owner is the process behind a beacon.
type Owner struct {
	Host string `json:"host"`
	PID  int    `json:"pid"`
	// Kernel names the running kernel. A lock proves something only on the one that granted it.
	Kernel string `json:"kernel"`
	Locked bool   `json:"locked"`
	Job    string `json:"slurm_job,omitempty"`
	ID     string `json:"id"`
}

func (o Owner) String() string { return fmt.Sprintf("process %d on %s", o.PID, o.Host) }

func uniqueID() string { return rand.Text()[:12] }

var thisKernel = sync.OnceValue(func() string {
	if id, err := os.ReadFile("/proc/sys/kernel/random/boot_id"); err == nil {
		return strings.TrimSpace(string(id))
	}
	host, _ := os.Hostname() // an empty name matches no beacon
	return host
})

// The timing of beacons, and their calls on the file system. Tests change them.
var (
	beatEvery = time.Second
	// silenceLimit is how long an observer must see no beat, by its own clock, to
	// take a beacon for dead. glanceLimit is enough to show it so if it also looks old.
	silenceLimit = 30 * time.Second
	glanceLimit  = 5 * time.Second
	flock        = syscall.Flock
	flush        = (*os.File).Sync
)

// Beacon is a file that shows a process to be alive, in two ways. The process
// holds a lock on it, which tells processes on the same machine at once. And it
// counts beats in it, which tells any machine, whatever the clocks and with no locks.
type Beacon struct {
	dir     *Dir
	name    Name
	file    *os.File
	stop    chan struct{}
	stopped sync.WaitGroup
}

// Light starts a beacon in a new file. Job is the Slurm job that the process belongs to, if any.
func (d *Dir) Light(name Name, job string) (*Beacon, error) {
	file, err := d.root.OpenFile(string(name), os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, d.failure("write", name, err)
	}
	owner := Owner{PID: os.Getpid(), Kernel: thisKernel(), Job: job, ID: uniqueID()}
	owner.Host, _ = os.Hostname() // only for messages
	owner.Locked = flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB) == nil
	header, _ := json.Marshal(owner) // strings and numbers always encode
	b := &Beacon{dir: d, name: name, file: file, stop: make(chan struct{})}
	beat := func(count int) error {
		_, err := file.WriteAt(fmt.Appendf(nil, "%s\n%012d\n", header, count), 0)
		return err
	}
	if err := beat(0); err != nil {
		b.Release()
		return nil, d.failure("write", name, err)
	}
	ticker := time.NewTicker(beatEvery)
	b.stopped.Go(func() {
		defer ticker.Stop()
		for count := 1; ; count++ {
			select {
			case <-b.stop:
				return
			case <-ticker.C:
				if beat(count) == nil { // a failing disk is the fit's to report
					_ = flush(file) // other nodes see only what has been flushed
				}
			}
		}
	})
	return b, nil
}

// lit reports whether the beacon's file is still its own.
func (b *Beacon) lit() bool {
	named, err := b.dir.root.Open(string(b.name)) // opening defeats a network file system's cache
	if err != nil {
		return false
	}
	defer named.Close()
	there, errThere := named.Stat()
	own, errOwn := b.file.Stat()
	return errThere == nil && errOwn == nil && os.SameFile(there, own)
}

// Release ends the beacon.
func (b *Beacon) Release() {
	close(b.stop)
	b.stopped.Wait()
	if b.lit() {
		_ = b.dir.Remove(b.name) // one left behind reads as dead
	}
	_ = b.file.Close()
}

// Liveness is what is known of a beacon's process.
type Liveness int

// What can be known.
const (
	Dead   Liveness = iota
	Silent          // no beat for a while in a file that looks old: dead enough to show, not to take over
	Unsure          // it looks gone, and has not been watched for long
	Likely          // the file looks fresh
	Alive
)

// Witness judges beacons, and remembers what it has seen of them. It is safe for
// concurrent use.
type Witness struct {
	// JobEnded, if set, reports that Slurm does not list a job as running. That only
	// shortens the wait for a beat, since the list may be old or hide other users' jobs.
	JobEnded func(job string) bool

	lock sync.Mutex
	seen map[string]sighting
}

type sighting struct {
	content string
	since   time.Time
	beating bool
}

// Judge tells whether the process behind a beacon is alive.
func (w *Witness) Judge(d *Dir, name Name) (Owner, Liveness) {
	var owner Owner
	file, err := d.root.Open(string(name))
	if os.IsNotExist(err) {
		return owner, Dead
	} else if err != nil {
		return owner, Likely
	}
	defer file.Close()
	content, _ := io.ReadAll(io.LimitReader(file, 4096)) // what cannot be read does not beat
	header, _, _ := bytes.Cut(content, []byte("\n"))
	blank := json.Unmarshal(header, &owner) != nil
	if owner.Locked && owner.Kernel != "" && owner.Kernel == thisKernel() {
		switch err := flock(int(file.Fd()), syscall.LOCK_SH|syscall.LOCK_NB); {
		case err == nil:
			return owner, Dead
		case errors.Is(err, syscall.EWOULDBLOCK):
			return owner, Alive
		}
	}
	s := w.sight(d.Path+"/"+string(name), string(content))
	silence := time.Since(s.since)
	looksOld := true
	if info, err := file.Stat(); err == nil {
		looksOld = time.Since(info.ModTime()).Abs() > silenceLimit
	}
	switch {
	case silence > silenceLimit, blank && silence > glanceLimit:
		return owner, Dead
	case s.beating && silence < glanceLimit:
		return owner, Alive
	case owner.Job != "" && w.JobEnded != nil && w.JobEnded(owner.Job):
		if silence > glanceLimit {
			return owner, Dead
		}
		return owner, Unsure
	case s.beating, !looksOld:
		return owner, Likely
	case silence > glanceLimit:
		return owner, Silent
	}
	return owner, Unsure
}

func (w *Witness) sight(path, content string) sighting {
	w.lock.Lock()
	defer w.lock.Unlock()
	if w.seen == nil {
		w.seen = map[string]sighting{}
	}
	s, known := w.seen[path]
	if !known || s.content != content {
		s = sighting{content: content, since: time.Now(), beating: known}
		w.seen[path] = s
	}
	return s
}
