package store

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math"

	"ghatfit/core/mcmc"
)

// A record is its payload's length, the payload, and the CRC-32C of both.
// Numbers are little-endian.

var (
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
	little     = binary.LittleEndian
)

func appendRecord(b, payload []byte) []byte {
	start := len(b)
	b = append(little.AppendUint32(b, uint32(len(payload))), payload...)
	return little.AppendUint32(b, crc32.Checksum(b[start:], castagnoli))
}

func cutRecord(b []byte) (payload, rest []byte, whole bool) {
	if len(b) < 8 || int64(little.Uint32(b)) > int64(len(b)-8) {
		return nil, b, false
	}
	end := 4 + int(little.Uint32(b))
	return b[4:end:end], b[end+4:], little.Uint32(b[end:]) == crc32.Checksum(b[:end], castagnoli)
}

// appendMove adds the record of a move: its iteration, log prior, log likelihood
// and parameters, eight bytes each, and then its path.
func appendMove(b []byte, m mcmc.Move) []byte {
	payload := little.AppendUint64(make([]byte, 0, 24+8*len(m.Theta)+len(m.Path)), uint64(m.Iteration))
	payload = little.AppendUint64(payload, math.Float64bits(m.LogPrior))
	payload = little.AppendUint64(payload, math.Float64bits(m.LogLikelihood))
	for _, x := range m.Theta {
		payload = little.AppendUint64(payload, math.Float64bits(x))
	}
	return appendRecord(b, append(payload, m.Path...))
}

// parseMoves reads records of moves up to the very end of data.
func parseMoves(data []byte, parameters int) ([]mcmc.Move, error) {
	var moves []mcmc.Move
	for rest := data; len(rest) > 0; {
		payload, after, whole := cutRecord(rest)
		if !whole || len(payload) < 24+8*parameters {
			return nil, fmt.Errorf("record %d, at byte %d, does not match its checksum", len(moves)+1,
				len(data)-len(rest))
		}
		float := func(i int) float64 { return math.Float64frombits(little.Uint64(payload[8*i:])) }
		m := mcmc.Move{
			Iteration: int(little.Uint64(payload)), LogPrior: float(1), LogLikelihood: float(2),
			Theta: make([]float64, parameters),
		}
		for i := range m.Theta {
			m.Theta[i] = float(3 + i)
		}
		if path := payload[24+8*parameters:]; len(path) > 0 {
			m.Path = path
		}
		moves = append(moves, m)
		rest = after
	}
	return moves, nil
}

// EncodeDraws returns each chain's draws, one chain after another, inside one record.
func EncodeDraws(chains [][]mcmc.Move) []byte {
	var payload []byte
	for _, chain := range chains {
		for _, m := range chain {
			payload = appendMove(payload, m)
		}
	}
	return appendRecord(nil, payload)
}

// ReadDraws reads a file of what [EncodeDraws] returned.
func (d *Dir) ReadDraws(name Name, chains, parameters int) ([][]mcmc.Move, error) {
	data, err := d.Read(name)
	if err != nil {
		return nil, err
	}
	payload, rest, whole := cutRecord(data)
	if !whole || len(rest) > 0 {
		return nil, d.damaged(name, "its checksum does not match")
	}
	all, err := parseMoves(payload, parameters)
	if err != nil || len(all)%chains != 0 {
		return nil, d.damaged(name, "it does not hold this fit's draws")
	}
	draws := make([][]mcmc.Move, chains)
	each := len(all) / chains
	for chain := range draws {
		draws[chain] = all[chain*each : (chain+1)*each]
	}
	return draws, nil
}
