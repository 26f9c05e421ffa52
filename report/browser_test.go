package report_test

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/tandem/tandem/internal/testenv"
)

// tab is a headless Chromium. It notes every request beyond the page itself, and
// everything that reaches the console.
type tab struct {
	ctx       context.Context
	downloads string

	mutex      sync.Mutex
	complaints []string
}

func newTab(t testing.TB) *tab {
	t.Helper()
	options := append(slices.Clone(chromedp.DefaultExecAllocatorOptions[:]),
		chromedp.ExecPath(testenv.Program(t, "chromium", "chromium-browser", "google-chrome")),
		chromedp.DisableGPU, chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), // as root it will not start otherwise
		chromedp.WindowSize(1400, 1000), chromedp.WSURLReadTimeout(2*time.Minute))
	b := &tab{downloads: t.TempDir()}
	ctx, stop := context.WithTimeout(context.Background(), 5*time.Minute)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(stop)
	b.ctx, stop = chromedp.NewContext(ctx)
	t.Cleanup(stop)
	if err := chromedp.Listen(b.ctx, b.note); err != nil {
		t.Fatal(err)
	}
	must(chromedp.CallBrowser(b.ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: b.downloads}))
	return b
}

func (b *tab) note(event any) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	switch event := event.(type) {
	case *network.EventRequestWillBeSent:
		if address := event.Request.URL; !strings.HasSuffix(address, "/report.html") && !strings.HasPrefix(address, "data:") {
			b.complaints = append(b.complaints, "request for "+address)
		}
	case *runtime.EventExceptionThrown:
		b.complaints = append(b.complaints, fmt.Sprintf("%s %+v", event.ExceptionDetails.Text, event.ExceptionDetails.Exception))
	case *runtime.EventConsoleAPICalled:
		b.complaints = append(b.complaints, fmt.Sprint("console.", event.Type))
	case *log.EventEntryAdded:
		b.complaints = append(b.complaints, event.Entry.Text)
	}
}

// takeComplaints returns what has been noted since it was last called.
func (b *tab) takeComplaints() (complaints []string) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	complaints, b.complaints = b.complaints, nil
	return complaints
}

// page is a report that is open in a tab.
type page struct {
	*tab
	t testing.TB
}

// open shows the report in a folder, and fails the test at its end if the page
// has caused a complaint.
func (b *tab) open(t testing.TB, dir, fragment string) page {
	t.Helper()
	t.Cleanup(func() {
		for _, complaint := range b.takeComplaints() {
			t.Error(complaint)
		}
	})
	path := "/" + strings.TrimPrefix(filepath.ToSlash(filepath.Join(dir, "report.html")), "/")
	p := page{b, t}
	p.do(chromedp.Navigate((&url.URL{Scheme: "file", Path: path, Fragment: fragment}).String()))
	return p
}

// do runs the steps, and waits until the charts have followed and are painted.
func (p page) do(steps ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	const frames = `(async () => { for (let i = 0; i < 3; i++) await new Promise(requestAnimationFrame) })()`
	if err := chromedp.Do(p.ctx, append(steps, chromedp.Evaluate[chromedp.Void](frames, chromedp.EvalAwaitPromise))...); err != nil {
		p.t.Fatal(err)
	}
}

func evaluate[T any](p page, format string, args ...any) T {
	p.t.Helper()
	value, err := chromedp.Run(p.ctx, chromedp.Evaluate[T](fmt.Sprintf(format, args...)))
	if err != nil {
		p.t.Fatalf("%s: %v", fmt.Sprintf(format, args...), err)
	}
	return value
}

// texts returns the text of each element that a selector matches.
func (p page) texts(selector string) []string {
	p.t.Helper()
	return evaluate[[]string](p, `Array.from(document.querySelectorAll(%q), (node) => node.textContent)`, selector)
}

func (p page) text(selector string) string {
	p.t.Helper()
	return strings.Join(p.texts(selector), "\n")
}

// centre scrolls an element into view, and returns where it then is.
func (p page) centre(selector string) (x, y float64) {
	p.t.Helper()
	at := evaluate[[2]float64](p, `{
		const node = document.querySelector(%q);
		node.scrollIntoView({block: "center"});
		const box = node.getBoundingClientRect();
		[box.x + box.width / 2, box.y + box.height / 2]
	}`, selector)
	return at[0], at[1]
}

func (p page) click(selector string) {
	p.t.Helper()
	p.do(chromedp.MouseClickXY(p.centre(selector)))
}

// press focuses an element and types keys.
func (p page) press(selector, keys string) {
	p.t.Helper()
	evaluate[chromedp.Void](p, `document.querySelector(%q).focus()`, selector)
	p.do(chromedp.KeyEvent(keys))
}

// download clicks a button, and returns the path of the file that it saves.
func (p page) download(button, name string) string {
	p.t.Helper()
	path := filepath.Join(p.downloads, name)
	_ = os.Remove(path) // of an earlier test
	p.click(button)
	for p.ctx.Err() == nil {
		if info, err := os.Stat(path); err == nil && info.Size() > 0 {
			return path
		}
		time.Sleep(20 * time.Millisecond)
	}
	p.t.Fatalf("%s was not saved", name)
	return ""
}
