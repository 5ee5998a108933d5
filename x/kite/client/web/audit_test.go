package web

import (
	"net/http"
	"net/http/httptest"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAPublicPageRunsFewAuditsAtOnce(t *testing.T) {
	began, finish := make(chan struct{}), make(chan struct{})
	handler := newLimits().guard(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		if r.URL.Query().Has("slow") {
			began <- struct{}{}
			<-finish
		}
	}))
	get := func(from, path string) *httptest.ResponseRecorder {
		request, reply := httptest.NewRequest(http.MethodGet, path, nil), httptest.NewRecorder()
		request.RemoteAddr = from + ":1"
		handler.ServeHTTP(reply, request)
		return reply
	}
	var running sync.WaitGroup
	occupy := func(from string) {
		for _, path := range []string{"/elections/1/audit?slow", "/elections/2/record.json?slow"} {
			running.Go(func() { get(from, path) })
			<-began
		}
	}
	const greedy, second, late = "192.0.2.1", "192.0.2.2", "192.0.2.3"
	occupy(greedy)
	require.Equal(t, http.StatusServiceUnavailable, get(greedy, "/elections/3/audit").Code)
	require.Equal(t, http.StatusOK, get(late, "/elections/3/audit").Code)

	occupy(second)
	for _, path := range []string{"/elections/3/audit", "/elections/3/record.json", "/elections/3/%61udit"} {
		reply := get(late, path)
		require.Equal(t, http.StatusServiceUnavailable, reply.Code, path)
		require.Contains(t, reply.Body.String(), "only a few audits at once")
		require.NotEmpty(t, reply.Header().Get("Retry-After"))
	}
	require.Equal(t, http.StatusOK, get(late, "/elections/3").Code)

	close(finish)
	running.Wait()
	require.Equal(t, http.StatusOK, get(greedy, "/elections/3/audit").Code)
}
