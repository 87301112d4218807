package store

import (
	"strconv"

	"ghatfit/runs/text"
)

// HeldOutFile holds the rows that a fit was kept from seeing, laid out as [DataFile] is.
const HeldOutFile Name = "held-out.csv"

// HoldsOut reports whether the fit leaves its later years out, to test its forecast of them.
func (m Manifest) HoldsOut() bool { return m.HeldOutAfter != 0 }

// DirName returns the name of the fit's directory, less any number that tells it from others.
func (m Manifest) DirName() string {
	if m.HoldsOut() {
		return text.FileName(m.Area) + "-to-" + strconv.Itoa(m.HeldOutAfter)
	}
	return text.FileName(m.Area)
}

// Identity is the same for fits that were made from the same rows and settings. The rows name their area.
type Identity struct {
	data, heldOut, settings string
	skipped                 bool
}

// Identity returns the fit's.
func (m Manifest) Identity() Identity {
	return Identity{m.SHA256[DataFile], m.SHA256[HeldOutFile], m.SHA256[SettingsFile], m.Skipped != ""}
}

// IdentityOf returns the identity that a fit of some inputs would have.
func IdentityOf(skip string, inputs map[Name][]byte) Identity {
	m := Manifest{Skipped: skip, SHA256: map[Name]string{}}
	for name, data := range inputs {
		m.SHA256[name] = Digest(data)
	}
	return m.Identity()
}
