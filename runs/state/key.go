package state

import (
	"fmt"

	"ghatfit/core/hat"
	"ghatfit/runs/store"
)

// Key says which fit is which. Of fits that share one, any may stand for the others, and no two
// belong in one result. Keys can be compared only if they come from the same [Coverage].
type Key struct {
	Subject Subject
	Form    hat.Form
}

// Subject is what was fitted. Fits of one subject in different forms are routes to the same answer,
// so whatever makes a fit answer another question belongs here.
type Subject struct {
	places       string // their positions in the coverage
	merge        string // the name that they were added up under, if they were
	heldOutAfter int
}

// Key returns the key of a fit, by its position among those that the coverage was made from.
func (c *Coverage) Key(fit int) Key {
	m := c.fits[fit]
	subject := Subject{places: fmt.Sprint(c.Named[fit]), heldOutAfter: m.HeldOutAfter}
	if len(c.Named[fit]) > 1 || len(m.Members) > 0 {
		subject.merge = m.Area
	}
	return Key{Subject: subject, Form: hat.Form(m.Model)}
}

// Keys returns the key of each fit. Manifest gives a fit's, as [ReadManifest] does.
func Keys(statuses []Status, manifest func(path string) store.Manifest) []Key {
	manifests := make([]store.Manifest, len(statuses))
	for i, s := range statuses {
		manifests[i] = manifest(s.Path)
		manifests[i].Area, manifests[i].Model = s.Area, s.Model // known even if the manifest is not
	}
	coverage := NewCoverage(manifests)
	keys := make([]Key, len(statuses))
	for i := range keys {
		keys[i] = coverage.Key(i)
	}
	return keys
}
