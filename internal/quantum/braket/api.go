package braket

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"regexp"
	"strings"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/aws-sdk-go-v2/service/sts"
)

const programSchema = "braket.ir.openqasm.program"

// The states of a task that this package tells apart.
const (
	running   = "RUNNING"
	completed = "COMPLETED"
	failed    = "FAILED"
	cancelled = "CANCELLED"
)

// segment escapes an ARN as one segment of a path, its colons included.
func segment(arn string) string { return strings.ReplaceAll(url.PathEscape(arn), ":", "%3A") }

// Device asks Braket for the device's status, limits and price. That is free.
func (c *Client) Device(ctx context.Context) (Device, error) {
	var reply struct{ DeviceStatus, DeviceCapabilities string }
	err := c.retrier.do(ctx, func(ctx context.Context) error {
		return c.call(ctx, http.MethodGet, "/device/"+segment(c.device), nil, &reply)
	})
	if httpStatus(err) == http.StatusGone {
		reply.DeviceStatus = "RETIRED"
	} else if err != nil {
		return Device{}, fmt.Errorf("asking Braket about %s: %w", c.device, err)
	}
	return parseDevice(c.device, reply.DeviceStatus, reply.DeviceCapabilities)
}

// A Location is where Braket writes results in S3.
type Location struct{ Bucket, Prefix string }

var location = regexp.MustCompile(`^(?:s3://)?([a-z0-9][a-z0-9.-]{1,61}[a-z0-9])(?:/+(.{0,900}?)/*)?$`)

// ParseLocation reads "bucket", "bucket/prefix" or "s3://bucket/prefix". Empty
// text gives the zero Location, which stands for the account's default.
func ParseLocation(text string) (Location, error) {
	if text == "" {
		return Location{}, nil
	}
	parts := location.FindStringSubmatch(text)
	if parts == nil {
		return Location{}, refusef("--bucket %q is not an S3 bucket, as in amazon-braket-example or s3://amazon-braket-example/runs", text)
	}
	return Location{parts[1], parts[2]}, nil
}

// defaultBucket returns the bucket that Braket's own SDK uses.
func (c *Client) defaultBucket(ctx context.Context) (string, error) {
	identity, err := sts.NewFromConfig(c.config).GetCallerIdentity(ctx, nil)
	if err != nil {
		return "", fmt.Errorf("finding the account's default bucket (--bucket names one): %w", err)
	}
	return "amazon-braket-" + c.config.Region + "-" + aws.ToString(identity.Account), nil
}

// createTask makes one attempt at creating a task, and returns its ARN. Braket
// answers a token that it has seen with the task that it made then.
func (c *Client) createTask(ctx context.Context, token, source string, shots int, output Location) (string, error) {
	action, err := json.Marshal(map[string]any{
		"braketSchemaHeader": map[string]string{"name": programSchema, "version": "1"},
		"source":             source,
		"inputs":             struct{}{},
	})
	if err != nil {
		return "", err
	}
	var reply struct{ QuantumTaskARN string }
	err = c.call(ctx, http.MethodPost, "/quantum-task", map[string]any{
		"clientToken":       token,
		"deviceArn":         c.device,
		"shots":             shots,
		"outputS3Bucket":    output.Bucket,
		"outputS3KeyPrefix": output.Prefix,
		"action":            string(action),
	}, &reply)
	if err == nil && reply.QuantumTaskARN == "" {
		err = transient{errors.New("the reply names no task")}
	}
	return reply.QuantumTaskARN, err
}

type taskStatus struct {
	Status, FailureReason             string
	OutputS3Bucket, OutputS3Directory string
}

func (c *Client) taskStatus(ctx context.Context, arn string) (taskStatus, error) {
	var reply taskStatus
	err := c.retrier.do(ctx, func(ctx context.Context) error {
		err := c.call(ctx, http.MethodGet, "/quantum-task/"+segment(arn), nil, &reply)
		if httpStatus(err) == http.StatusNotFound {
			return transient{err} // a new task may not be visible yet
		}
		return err
	})
	return reply, err
}

// cancelTask asks for a task to be cancelled, and returns its new state.
func (c *Client) cancelTask(ctx context.Context, arn string) (string, error) {
	body := map[string]string{"clientToken": rand.Text()}
	var reply struct{ CancellationStatus string }
	err := c.retrier.do(ctx, func(ctx context.Context) error {
		return c.call(ctx, http.MethodPut, "/quantum-task/"+segment(arn)+"/cancel", body, &reply)
	})
	return reply.CancellationStatus, err
}

// download returns the results.json of a completed task.
func (c *Client) download(ctx context.Context, task taskStatus) (data []byte, err error) {
	input := &s3.GetObjectInput{Bucket: &task.OutputS3Bucket, Key: aws.String(task.OutputS3Directory + "/results.json")}
	err = c.retrier.do(ctx, func(ctx context.Context) error {
		object, err := c.s3.GetObject(ctx, input)
		if err != nil {
			return err
		}
		defer object.Body.Close()
		if data, err = io.ReadAll(io.LimitReader(object.Body, maxReply)); err != nil {
			return transient{err}
		}
		return nil
	})
	return data, err
}
