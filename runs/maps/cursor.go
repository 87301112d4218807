package maps

import (
	"encoding/binary"
	"math"

	"ghatfit/core/geo"
)

// cursor reads a binary format. Past the end it gives zeros and sets short, so that its callers check once.
type cursor struct {
	data  []byte
	order binary.ByteOrder
	short bool
}

// take returns the next n bytes, or nil if there are not so many.
func (c *cursor) take(n int) []byte {
	if n < 0 || n > len(c.data) {
		c.short = true
		c.data = nil
		return nil
	}
	taken := c.data[:n:n]
	c.data = c.data[n:]
	return taken
}

func (c *cursor) fixed(n int) []byte {
	if taken := c.take(n); taken != nil {
		return taken
	}
	return make([]byte, n)
}

func (c *cursor) uint8() int  { return int(c.fixed(1)[0]) }
func (c *cursor) uint16() int { return int(c.order.Uint16(c.fixed(2))) }
func (c *cursor) uint32() int { return int(c.order.Uint32(c.fixed(4))) }

func (c *cursor) float64() float64 { return math.Float64frombits(c.order.Uint64(c.fixed(8))) }

// ring reads n points of so many numbers each, of which it keeps the first two.
func (c *cursor) ring(n, dimensions int) geo.Ring {
	points := cursor{data: c.take(n * dimensions * 8), order: c.order}
	if c.short {
		return nil
	}
	ring := make(geo.Ring, n)
	for i := range ring {
		ring[i].Lon = points.float64()
		ring[i].Lat = points.float64()
		points.take((dimensions - 2) * 8)
	}
	return ring
}
