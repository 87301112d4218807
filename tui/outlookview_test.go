package tui

var outlookScreens = map[string]screen{
	"outlook": {keys: "6 down down right right right right right", simulated: true, shows: []string{
		`as before +ends \d+ +· +\d+% by 2030`, `your strategy +ends \d+`, `╭ transmission has ended`,
		`╭ new infections`, `▸vector control +← targets`, `from +2000`,
	}},
}
