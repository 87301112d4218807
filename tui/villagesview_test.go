package tui

var villagesScreens = map[string]screen{
	"villages": {keys: "7 left down right", simulated: true, shows: []string{
		`After 15 years`, `╭ % still infected`, `1 empty screening +\d+% ±`, `the WHO's rule +>?\d+% ±`,
		`▸screening +← 60% a year →`, `parameters +the preset`,
	}},
}
