-- Tasks for wrk: `read COUNT` asks for jobs 1 to COUNT in random order, `submit JSON` posts it, and
-- `get PATH` asks for that.

local requests = {}
local sent = 0

-- The requests are formatted beforehand, since wrk shares the processor with what it measures.
function init(arguments)
    if arguments[1] == "submit" then
        requests[1] = wrk.format("POST", "/v1/jobs", nil, arguments[2])
        return
    end
    if arguments[1] == "get" then
        requests[1] = wrk.format("GET", arguments[2])
        return
    end
    for id = 1, tonumber(arguments[2]) do
        local place = math.random(id)
        requests[id] = requests[place]
        requests[place] = wrk.format("GET", "/v1/jobs/" .. id)
    end
end

function request()
    sent = sent + 1
    return requests[sent % #requests + 1]
end

function done(summary, latency)
    local errors = summary.errors
    local failures = errors.connect + errors.read + errors.write + errors.status + errors.timeout
    print(string.format("%d %d %d %d", summary.requests, failures, summary.duration,
        latency:percentile(99)))
end
