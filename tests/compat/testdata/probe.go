// The probe prints the facts of the source that it is built in.
package main

import (
	"encoding/json"
	"log"
	"os"

	"github.com/kitevote/kite/tests/internal/surface"
)

func main() {
	facts, err := surface.Describe(root())
	if err == nil {
		err = json.NewEncoder(os.Stdout).Encode(facts)
	}
	if err != nil {
		log.Fatal(err)
	}
}
