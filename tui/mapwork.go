package tui

import (
	"context"
	"errors"
	"hash/maphash"
	"io/fs"
	"os"
	"slices"
	"sync"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/core/geo"
	"ghatfit/runs/analysis"
	"ghatfit/runs/figure"
	"ghatfit/runs/input"
	"ghatfit/runs/maps"
	"ghatfit/runs/store"
)

// mapChoice is what the user has asked to see.
type mapChoice struct {
	analysis.MapQuestion
	by    store.Level
	given string // the path of a map that was typed, if any
}

type mapQuestion struct {
	mapChoice
	stage uint64 // changes as the fits go on
	round int    // counts the pieces of work, since a large map comes in several
}

// mapAnswer is a map as far as it has been worked out. Without boundaries it is empty.
type mapAnswer struct {
	ground  *figure.Ground
	figure  *figure.Map
	extent  geo.Box
	warning string
}

// mapStore is what the Map view's background work keeps from one piece to the next.
type mapStore struct {
	facts *analysis.MapFacts

	lock    sync.Mutex
	given   string
	written time.Time // of the folder's map, when it was last read
	ground  *figure.Ground
	warning string
	atlas   *analysis.Atlas
	laid    mapQuestion // the stage and level of the atlas
}

var stageSeed = maphash.MakeSeed()

// mapStage changes whenever a map of some fits may. The draws of a running fit are on none.
func mapStage(l listing) uint64 {
	var h maphash.Hash
	h.SetSeed(stageSeed)
	maphash.WriteComparable(&h, len(l.manifests))
	for _, s := range l.statuses {
		version := versionOf(s)
		if s.State.Active() {
			version.iterations = 0
		}
		h.WriteString(s.Path)
		maphash.WriteComparable(&h, version)
	}
	return h.Sum64()
}

// refresh starts the next piece of work. Only a new choice interrupts one, so that a busy folder's map gets done.
func (v *mapView) refresh() tea.Cmd {
	const piece, lookAgain = 250 * time.Millisecond, 2 * time.Second
	q := mapQuestion{v.choice, mapStage(v.listing), v.result.asked.round}
	isNew := v.result.ticket == 0 || v.choice != v.result.asked.mapChoice
	switch answer := v.result.answer; {
	case !v.polled || (v.result.busy() && !isNew):
		return nil
	case answer != nil && answer.figure != nil && answer.figure.Pending > 0:
		q.round++
	case (answer == nil || answer.figure == nil) && time.Since(v.askedAt) > lookAgain: // one may have been given
		q.round++
	}
	if q == v.result.asked && !isNew {
		return nil
	}
	v.askedAt = time.Now()
	w, kept, folder := v.worker, v.store, v.folder
	l := listing{statuses: slices.Clone(v.statuses), manifests: v.manifests}
	return v.result.want(v.ctx, q, func(ctx context.Context) (*mapAnswer, error) {
		answer, atlas, err := kept.lay(folder, l, q)
		if atlas == nil {
			return &answer, err
		}
		if start := time.Now(); !isNew || !q.Show.IsProjected() { // a key is answered before any projection
			more := func(float64) bool { return time.Since(start) < piece }
			if err := kept.facts.Read(ctx, w.threads, atlas, q.Show, more); err != nil {
				return nil, err
			}
		}
		answer.figure = figure.NewMap(atlas.Layer(q.MapQuestion, kept.facts))
		return &answer, nil
	})
}

// lay returns the folder's fits on its map, or no atlas if it has none.
func (s *mapStore) lay(folder string, l listing, q mapQuestion) (mapAnswer, *analysis.Atlas, error) {
	s.lock.Lock()
	defer s.lock.Unlock()
	if err := s.load(folder, l, q.given); err != nil || s.ground == nil {
		return mapAnswer{warning: s.warning}, nil, err
	}
	if s.atlas == nil || s.atlas.Map != s.ground.Map || s.laid.stage != q.stage || s.laid.by != q.by {
		atlas, err := analysis.NewAtlas(s.ground.Map, settledSources(l), q.by)
		if err != nil {
			return mapAnswer{}, nil, err
		}
		s.atlas, s.laid = atlas, q
	}
	return mapAnswer{ground: s.ground, extent: s.ground.Extent(s.atlas), warning: s.warning}, s.atlas, nil
}

// settledSources leaves out the fits whose manifests are yet to be read, and the draws of those that are running.
func settledSources(l listing) []analysis.MapSource {
	sources := analysis.FitSources(l.statuses, l.manifestOf)
	for i, s := range sources {
		sources[i].Withheld = s.Status.State.Active()
	}
	return slices.DeleteFunc(sources, func(s analysis.MapSource) bool {
		_, read := l.manifests[s.Status.Path]
		return !read
	})
}

// load takes a map that has just been given, or the folder's if that has changed.
func (s *mapStore) load(folder string, l listing, given string) error {
	if given != s.given {
		s.given, s.warning = given, ""
		if err := s.adopt(folder, l); err != nil {
			s.warning = err.Error()
		}
	}
	info, err := os.Stat(input.MapPath(folder))
	switch {
	case errors.Is(err, fs.ErrNotExist): // a folder need have no map
		return nil
	case err != nil:
		return err
	case info.ModTime().Equal(s.written):
		return nil
	}
	m, err := input.RememberedMap(folder)
	if m != nil {
		s.ground, s.written = figure.NewGround(m), info.ModTime()
	}
	return err
}

// adopt shows the map that was given, and has the folder remember it unless it is of some other place.
func (s *mapStore) adopt(folder string, l listing) error {
	m, err := maps.Read(s.given, maps.Fields{})
	if err != nil {
		return err
	}
	s.ground = figure.NewGround(m)
	atlas, err := analysis.NewAtlas(m, settledSources(l), "")
	if err == nil && slices.ContainsFunc(atlas.Units, analysis.MapUnit.Matched) {
		_, err = input.RememberMap(folder, m)
	}
	if info, absent := os.Stat(input.MapPath(folder)); absent == nil {
		s.written = info.ModTime()
	}
	return err
}
