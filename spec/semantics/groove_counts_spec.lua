-- The counts are those of Groove 6.1.0 on the exported grammars. With GROOVE_HOME set, Groove is asked again.
local meaning = require "spec.support.meaning"
local shell = require "spec.support.shell"

local MODELS = {
  {
    "compensation",
    166,
    227,
    [[start -> and -> s(multi=2, sequential) { start2 -> xor -> a;  xor -> b
        ua(on=a, compensate, handler=ha);  ha;  ub(on=b, compensate, handler=hb);  hb } -> and2 -> end(compensate)
      and -> c -> and2;  uc(on=c, compensate, handler=hc);  hc]],
  },
  {
    "a multi-instance activity",
    516,
    2005,
    [[start -> s(multi, completion) { start2 -> and -> t { r } -> end2;  and -> end2 } -> a
      n(on=s, timer, noninterrupting);  process p { start3 -> v(loop) };  v ~> r]],
  },
  {
    "an inclusive join",
    34,
    57,
    "start -> m:xor -> or1 -> a -> or2 -> xor -> end;  or1 -> s { b } -> or2;  late(on=s, timer) -> or2;  xor -> m",
  },
  {
    "event subprocesses",
    130,
    754,
    [[start -> xor -> throw(signal=S) -> throw2(escalation) -> xor2 -> xor;  xor2 -> end
      e:eventsub { start2(signal=S, noninterrupting) -> a };  f:eventsub { start3(escalation, noninterrupting) }
      g:eventsub { start4(timer) -> b }]],
  },
  {
    "calls",
    54,
    102,
    [[start -> and -> c1(calls=p) -> a;  and -> c2(calls=p) -> b;  boundary(on=c1, signal=S) -> c;  b2(on=c2, error)
      process p { start2 -> s {
        start3 -> and2 -> throw(signal=S) -> end3;  and2 -> catch(signal=S) -> end4(error=E) } }]],
  },
  {
    "a signal with several winners for each of several tokens",
    709,
    2316,
    [[start -> and -> t;  and -> t;  b1(on=t, signal=S) -> end1;  b2(on=t, signal=S) -> end2
      and -> events;  and -> events;  events -> catch1(signal=S) -> end3;  events -> catch2(signal=S) -> end4
      process p { start2 -> end(signal=S) }]],
  },
}

local function counts_in_groove(system, home)
  local folder <close> = shell.folder()
  system:export(folder.path .. "/model.gps")
  local line = "java -jar %s %s"
  local run = shell.execute(
    line:format(shell.quote(home .. "/bin/Generator.jar"), shell.quote(folder.path .. "/model.gps"))
  )
  return { tonumber(run.stdout:match "States:%s*(%d+)"), (tonumber(run.stdout:match "Transitions:%s*(%d+)")) }
end

describe("the counts of Groove are ours", function()
  for _, model in ipairs(MODELS) do
    local title, states, transitions, text = table.unpack(model)
    it("for " .. title, function()
      local system, home = meaning.system(text), os.getenv "GROOVE_HOME"
      local report = system:explore()
      assert.same({ states, transitions }, { report.states, report.transitions })
      if home then assert.same({ states, transitions }, counts_in_groove(system, home)) end
    end)
  end
end)
