-- Seeded random BPMN models in the spec notation, with flows drawn anyhow: most are unsound.
local KINDS = {
  "task",
  "task",
  "task",
  "xor",
  "xor",
  "and",
  "and",
  "or",
  "events",
  "complex",
  "end",
  "end(terminate)",
  "end(error=E)",
  "receive",
  "send",
  "task(loop)",
  "catch(timer)",
  "catch(message)",
  "catch(signal=S)",
  "throw(signal=S)",
  "throw(message)",
  "throw(escalation=X)",
  "throw(compensate)",
  "throw(link=L)",
  "catch(link=L)",
  "catch(message, signal=S, all)",
  "receive(instantiate)",
  "events(instantiate)",
  "call(calls=p1_process)",
}
local TRIGGERS = { "timer", "message", "signal=S", "error=E", "escalation=X", "compensate", "cancel" }
local SCOPES = { "sub", "sub", "sub(multi)", "sub(loop=before)", "transaction", "adhoc" }

return function(seed)
  local state, count, talkers = seed * 0x9E3779B97F4A7C15, 0, {}
  local function roll(sides)
    state = state * 6364136223846793005 + 1442695040888963407
    return (state >> 33) % sides + 1
  end
  local function pick(list)
    return list[roll(#list)]
  end
  local function trigger()
    return pick(TRIGGERS) .. (roll(3) == 1 and ", noninterrupting" or "")
  end
  local function scope(depth, start)
    local lines, nodes = {}, {}
    local function add(kind, follows)
      count = count + 1
      local id = "n" .. count
      lines[#lines + 1] = id .. ":" .. kind
      if follows then
        lines[#lines + 1] = nodes[math.max(1, #nodes - roll(3) + 1)]
          .. (roll(8) == 1 and " -?> " or " -> ")
          .. id
      end
      nodes[#nodes + 1], talkers[#talkers + 1] = id, id
      return id
    end
    add(start)
    for _ = 1, roll(7 - 2 * depth) do
      local kind = depth < 2
          and roll(7) == 1
          and ("%s { %s }"):format(pick(SCOPES), scope(depth + 1, "start"))
        or pick(KINDS)
      local id = add(kind, roll(15) > 1)
      if (kind:find "^task" or kind:find "{") and roll(3) == 1 then
        add(("boundary(on=%s, %s)"):format(id, trigger()))
      end
    end
    for _ = 1, roll(3) - 1 do
      lines[#lines + 1] = pick(nodes) .. " -> " .. pick(nodes)
    end
    if depth < 2 and roll(6) == 1 then
      add(("eventsub { %s }"):format(scope(2, ("start(%s)"):format(trigger()))))
    end
    return table.concat(lines, "; ")
  end
  local lines = {}
  for pool = 1, roll(2) do
    lines[pool] = ("pool p%d { %s }"):format(
      pool,
      scope(0, pick { "start", "start", "start", "task", "start(message)" })
    )
  end
  for _ = 1, roll(4) - 1 do
    lines[#lines + 1] = pick(talkers) .. " ~> " .. pick(talkers)
  end
  return table.concat(lines, "\n")
end
