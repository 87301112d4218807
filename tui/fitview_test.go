package tui

var fitScreens = map[string]screen{
	"fit": {keys: "5", shows: []string{
		`╭ active cases`, `╭ passive cases`, `\d screened · (new )?infections`,
		`active \d+, model .*passive \d+, model`,
	}},
	"fit-infections": {keys: "5 down left", shows: []string{
		`╭ people screened`, `╭ new infections`,
	}},
}
