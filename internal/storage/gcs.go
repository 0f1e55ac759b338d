package storage

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"path"
	"strings"
	"time"

	gcs "cloud.google.com/go/storage"
	"github.com/googleapis/gax-go/v2"
	"google.golang.org/api/googleapi"
	"google.golang.org/api/iterator"
)

const gcsScheme = "gs://"

// gcsBuckets is Google Cloud Storage. An object's version is its generation, and every write is durable.
type gcsBuckets struct{ client *gcs.Client }

func connectGCS(ctx context.Context) (backend, error) {
	client, err := gcs.NewClient(context.WithoutCancel(ctx), gcs.WithJSONReads())
	if err != nil {
		return nil, err
	}
	// Every write here has a unique name, the same content each time, or a precondition, so all may be repeated.
	client.SetRetry(
		gcs.WithPolicy(gcs.RetryAlways),
		gcs.WithMaxAttempts(10),
		gcs.WithBackoff(gax.Backoff{Initial: 100 * time.Millisecond, Max: 8 * time.Second, Multiplier: 2}),
		gcs.WithErrorFunc(func(err error) bool { return gcs.ShouldRetry(err) || errors.Is(err, io.EOF) }),
	)
	return gcsBuckets{client}, nil
}

func (g gcsBuckets) close() { _ = g.client.Close() } // it only drops idle connections

func (g gcsBuckets) split(name string) (*gcs.BucketHandle, string) {
	bucket, object, _ := strings.Cut(strings.TrimPrefix(name, gcsScheme), "/")
	return g.client.Bucket(bucket), object
}

func (g gcsBuckets) object(name string, precondition int64) (*gcs.ObjectHandle, error) {
	bucket, object := g.split(name)
	switch {
	case object == "" || strings.HasSuffix(object, "/"):
		return nil, describe(name, fs.ErrNotExist)
	case precondition == anyVersion:
		return bucket.Object(object), nil
	}
	return bucket.Object(object).If(gcs.Conditions{GenerationMatch: precondition, DoesNotExist: precondition == absent}), nil
}

// describeGCS is describe, with the errors that all stores share in place of the client's.
func describeGCS(name string, err error) error {
	if errors.Is(err, gcs.ErrObjectNotExist) {
		err = fs.ErrNotExist
	}
	if status, ok := errors.AsType[*googleapi.Error](err); ok && status.Code == http.StatusPreconditionFailed {
		err = errPrecondition
	}
	return describe(name, err)
}

func (g gcsBuckets) stat(ctx context.Context, name string) (Entry, error) {
	object, err := g.object(name, anyVersion)
	if err != nil {
		return Entry{}, err
	}
	attrs, err := object.Attrs(ctx)
	if err != nil {
		return Entry{}, describeGCS(name, err)
	}
	return Entry{Path: name, Size: attrs.Size, Version: attrs.Generation}, nil
}

func (g gcsBuckets) list(ctx context.Context, prefix string, deep bool) ([]Entry, error) {
	bucket, object := g.split(prefix)
	query := &gcs.Query{Prefix: object}
	if !deep {
		query.Delimiter = "/"
	}
	var entries []Entry
	for objects := bucket.Objects(ctx, query); ; {
		attrs, err := objects.Next()
		if errors.Is(err, iterator.Done) {
			return entries, nil
		} else if err != nil {
			return nil, describeGCS(prefix, err)
		}
		if attrs.Name != "" && !strings.HasSuffix(attrs.Name, "/") {
			entries = append(entries, Entry{gcsScheme + bucket.BucketName() + "/" + attrs.Name, attrs.Size, attrs.Generation})
		}
	}
}

// read leaves it to the client to resume a broken download.
func (g gcsBuckets) read(ctx context.Context, e Entry, offset, length int64) (io.ReadCloser, int64, error) {
	object, err := g.object(e.Path, anyVersion)
	if err != nil {
		return nil, 0, err
	}
	if e.Version != 0 {
		object = object.Generation(e.Version)
	}
	r, err := object.NewRangeReader(ctx, offset, length)
	if e.Version != 0 && errors.Is(err, gcs.ErrObjectNotExist) {
		err = errChanged
	}
	if err != nil {
		return nil, 0, describeGCS(e.Path, err)
	}
	if r.Attrs.Decompressed || r.Attrs.ContentEncoding == "gzip" {
		_ = r.Close()
		return nil, 0, describe(e.Path, errors.New("GCS can't serve ranges of an object with Content-Encoding: gzip (remove that header; pith unpacks gzip itself)"))
	}
	return r, r.Attrs.Generation, nil
}

func (g gcsBuckets) write(ctx context.Context, name string, precondition int64, _ safety, fill func(io.Writer) error) (Entry, error) {
	const chunk = 4 << 20 // what an upload keeps in memory so that it can be sent again
	object, err := g.object(name, precondition)
	if err != nil {
		return Entry{}, err
	}
	ctx, abort := context.WithCancel(ctx)
	defer abort()
	w := object.NewWriter(ctx)
	w.ChunkSize, w.ContentType = chunk, contentType(name)
	size, err := fillBuffered(name, w, fill)
	if err != nil {
		return Entry{}, err
	}
	err = w.Close()
	if err == nil && w.Attrs().Size != size {
		err = fmt.Errorf("the server stored %d bytes where %d were sent", w.Attrs().Size, size)
	}
	if err != nil {
		return Entry{}, describeGCS(name, err)
	}
	return Entry{Path: name, Size: size, Version: w.Attrs().Generation}, nil
}

func contentType(name string) string {
	switch path.Ext(name) {
	case ".json":
		return "application/json"
	case ".html":
		return "text/html; charset=utf-8"
	}
	return "application/octet-stream"
}

func (g gcsBuckets) copy(ctx context.Context, from Entry, to string, precondition int64) error {
	source, err := g.object(from.Path, from.Version)
	if err != nil {
		return err
	}
	target, err := g.object(to, precondition)
	if err != nil {
		return err
	}
	if _, err := target.CopierFrom(source).Run(ctx); err != nil {
		return fmt.Errorf("copying to %s: %w", to, describeGCS(from.Path, err))
	}
	return nil
}

func (g gcsBuckets) remove(ctx context.Context, name string, precondition int64) error {
	object, err := g.object(name, precondition)
	if err != nil {
		return err
	}
	return describeGCS(name, object.Delete(ctx))
}
