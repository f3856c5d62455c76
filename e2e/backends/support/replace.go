// Reads [pattern, template, text] cases as JSON. Writes what ReplaceAllString gives for each,
// or null for a pattern that Go refuses.
package main

import (
	"encoding/json"
	"os"
	"regexp"
)

func main() {
	var cases [][3]string
	if err := json.NewDecoder(os.Stdin).Decode(&cases); err != nil {
		panic(err)
	}
	results := make([]interface{}, len(cases))
	for i, c := range cases {
		if pattern, err := regexp.Compile(c[0]); err == nil {
			results[i] = pattern.ReplaceAllString(c[2], c[1])
		}
	}
	if err := json.NewEncoder(os.Stdout).Encode(results); err != nil {
		panic(err)
	}
}
