package geo

import (
	"cmp"
	"slices"
)

// tree is a hierarchy of bounding boxes, laid out depth first so that a search needs no stack.
type tree []node

type node struct {
	box   Box
	item  int32 // of a leaf, or -1
	after int32 // the first node that is not beneath this one
}

func newTree(boxes []Box) tree {
	leaves := make([]node, len(boxes))
	for i, box := range boxes {
		leaves[i] = node{box: box, item: int32(i)}
	}
	return make(tree, 0, 2*len(boxes)).grow(leaves)
}

// grow appends the subtree of some leaves, which it halves across their longer side.
func (t tree) grow(leaves []node) tree {
	if len(leaves) == 0 {
		return t
	}
	root := len(t)
	t = append(t, leaves[0])
	if len(leaves) > 1 {
		box := EmptyBox()
		for _, leaf := range leaves {
			box = box.Union(leaf.box)
		}
		t[root] = node{box: box, item: -1}
		wide := box.Max.Lon-box.Min.Lon > box.Max.Lat-box.Min.Lat
		slices.SortFunc(leaves, func(a, b node) int {
			if wide {
				return cmp.Compare(a.box.Centre().Lon, b.box.Centre().Lon)
			}
			return cmp.Compare(a.box.Centre().Lat, b.box.Centre().Lat)
		})
		t = t.grow(leaves[:len(leaves)/2]).grow(leaves[len(leaves)/2:])
	}
	t[root].after = int32(len(t))
	return t
}

// search visits the items whose boxes meet a box.
func (t tree) search(box Box, visit func(item int)) {
	for i := 0; i < len(t); {
		n := &t[i]
		if !n.box.meets(box) {
			i = int(n.after)
			continue
		}
		if n.item >= 0 {
			visit(int(n.item))
		}
		i++
	}
}
