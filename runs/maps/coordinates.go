package maps

import (
	"bytes"
	"errors"
	"strconv"

	"ghatfit/core/geo"
)

// lists reads nested lists of numbers from JSON that is known to be valid. They are nearly all of a map,
// and encoding/json would make a slice of each point.
type lists struct{ data []byte }

var errCoordinates = errors.New("its coordinates are not the lists of numbers that its type calls for")

// skip passes over spaces and commas, and then over a mark if that is next.
func (in *lists) skip(mark byte) bool {
	for len(in.data) > 0 && (in.data[0] <= ' ' || in.data[0] == ',') {
		in.data = in.data[1:]
	}
	if len(in.data) == 0 || in.data[0] != mark {
		return false
	}
	in.data = in.data[1:]
	return true
}

// each calls item to read each item of the next list. A list that is null or absent is empty.
func (in *lists) each(item func() error) error {
	if !in.skip('[') {
		rest, isNull := bytes.CutPrefix(in.data, []byte("null"))
		if !isNull && len(in.data) > 0 {
			return errCoordinates
		}
		in.data = rest
		return nil
	}
	for !in.skip(']') {
		if len(in.data) == 0 {
			return errCoordinates
		}
		if err := item(); err != nil {
			return err
		}
	}
	return nil
}

func (in *lists) number() (float64, error) {
	end := 0
	for end < len(in.data) && in.data[end] > ' ' && in.data[end] != ',' && in.data[end] != ']' {
		end++
	}
	x, err := strconv.ParseFloat(string(in.data[:end]), 64)
	if err != nil {
		return 0, errCoordinates
	}
	in.data = in.data[end:]
	return x, nil
}

// readRing reads a list of positions, without their heights.
func (l *layer) readRing(in *lists) (geo.Ring, error) {
	var ring geo.Ring
	var position []float64
	readNumber := func() error {
		if len(position) >= 2 && bytes.HasPrefix(in.data, []byte("null")) {
			in.data = in.data[len("null"):]
			return nil
		}
		x, err := in.number()
		position = append(position[:min(len(position), 2)], x)
		return err
	}
	err := in.each(func() error {
		position = position[:0]
		if err := in.each(readNumber); err != nil || len(position) < 2 {
			return errCoordinates
		}
		ring = append(ring, geo.Point{Lon: position[0], Lat: position[1]})
		return l.reserve(1)
	})
	if err != nil {
		return nil, err
	}
	return ring, l.reserve(1) // so that empty rings have a limit too
}
