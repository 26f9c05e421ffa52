package tandem

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
)

// WriteJSON writes the result in the form that ReadResult reads.
func (r *Result) WriteJSON(w io.Writer) error {
	if len(r.Plans) <= 1 {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(r)
	}

	// A front can run to many megabytes, so it is written a plan, and a line, at a time.
	rest := *r
	rest.Plans = []Plan{}
	frame, err := json.Marshal(rest)
	if err != nil {
		return err
	}
	head, tail, _ := bytes.Cut(frame, []byte(`"plans":[]`))
	buffered := bufio.NewWriter(w)
	fmt.Fprintf(buffered, "%s\"plans\":[\n", head)
	encoder := json.NewEncoder(buffered)
	for i := range r.Plans {
		if i > 0 {
			buffered.WriteByte(',')
		}
		if err := encoder.Encode(&r.Plans[i]); err != nil {
			return err
		}
	}
	fmt.Fprintf(buffered, "]%s\n", tail)
	return buffered.Flush() // reports any earlier failure to write
}

// ReadResult reads a result written by this or an earlier version. Its errors
// match ErrBadInput.
func ReadResult(reader io.Reader) (*Result, error) {
	var r Result
	decoder := json.NewDecoder(reader)
	if err := decoder.Decode(&r); err != nil {
		return nil, badInput("not a Tandem result: %v", err)
	}
	if _, err := decoder.Token(); err != io.EOF {
		return nil, badInput("not a Tandem result: more text follows it, after byte %d", decoder.InputOffset())
	}
	if r.Format != Format {
		return nil, badInput("the result's format is %q, and this version reads %q", r.Format, Format)
	}
	if len(r.Plans) == 0 {
		return nil, badInput("the result holds no plan")
	}
	if r.Recommended < 0 || r.Recommended >= len(r.Plans) {
		return nil, badInput("the result recommends plan %d of %d", r.Recommended, len(r.Plans))
	}
	for i := range r.Plans {
		if err := r.Network.check(&r.Plans[i]); err != nil {
			return nil, badInput("plans[%d]: %v", i, err)
		}
	}
	if r.Baseline != nil {
		if err := r.Network.check(r.Baseline); err != nil {
			return nil, badInput("baseline: %v", err)
		}
	}
	return &r, nil
}

// check makes sure that a plan's lists line up with the outline's. A result
// may leave out the outline, and then its plans' workshares.
func (o *Outline) check(plan *Plan) error {
	if len(o.Parts) > 0 && len(plan.Parts) != len(o.Parts) {
		return fmt.Errorf("it has %d parts, and the network has %d", len(plan.Parts), len(o.Parts))
	}
	for i, part := range o.Parts {
		if plan.Parts[i].Part != part.Name {
			return fmt.Errorf("parts[%d] is %q, and the network's is %q", i, plan.Parts[i].Part, part.Name)
		}
	}
	if len(plan.Workshares.Sites) != len(o.Sites) || len(plan.Workshares.Suppliers) != len(o.Suppliers) {
		return fmt.Errorf("its workshares do not match the network's %d sites and %d suppliers", len(o.Sites), len(o.Suppliers))
	}
	return nil
}
