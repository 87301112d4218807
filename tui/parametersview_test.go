package tui

var parametersScreens = map[string]screen{
	"parameters": {keys: "3", shows: []string{
		`█ posterior +··· prior`, `▸R0`, `gamma_post`, `median 1\.01\d+, 95% from`, `prior 1 \+ exp\(10\)`,
	}},
	"pair": {keys: "3 right", shows: []string{
		`▸R0`, `u against R0`,
	}},
	"overlay": {keys: "3 o", shows: []string{
		`── posterior +··· prior +── Oum`, `(?s)median 1.*median 1`,
	}},
}
