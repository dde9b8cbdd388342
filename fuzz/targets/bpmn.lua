-- The BPMN loader, through the rules of both template sets to a short check.

local harness = require "fuzz.harness"
local notation = require "spec.support.notation"

local MODELS = {
  "start -> and1 -> a -> or1 -?> b -> or2 -> and2 -> end; and1 -> xor -> and2; or1 -/> or2; xor -> end2(terminate)",
  "start -> s { start2 -> a -> end2(error=E); e:eventsub { start3(signal=S) } } -> end\n"
    .. "x(on=s, error=E) -> end3(signal=S)",
  "pool p { start -> send -> events -> catch(message) -> end; events -> catch2(timer) }\n"
    .. "send ~> start2; end2 ~> catch\n"
    .. "pool q { start2(message) -> receive -> end2(message) }; pool outside; outside ~> receive",
  "start -> t:transaction { a -> b(multi=2) -> end(cancel); x(on=a, compensate, handler=h) } -> throw(compensate)\n"
    .. "y(on=t, cancel); z(on=t, timer, noninterrupting)",
  "start -> c(calls=p, loop) -> throw(link=L); catch(link=L) -> complex(count=1) -> adhoc { a; b }\n"
    .. "process p { start2 -> throw2(escalation=E) -> d(calls=p) }; x(on=c, escalation, noninterrupting)",
  "events(instantiate, parallel) -> catch(signal=S, message, all); events -> receive; receive2(property=instantiate)",
}

-- One element a line wherever possible, so that the mutator moves whole elements.
---@param text string
---@return string
local function seed(text)
  local xml = notation.xml(text):gsub("<(%a+)([^<>]*)></%1>", "<%1%2/>")
  return (xml:gsub("\n(<%a+EventDefinition)", "%1"):gsub("\n(</%a+Event>)", "%1"))
end

return {
  seeds = function()
    local seeds = harness.examples("order-handling.bpmn")()
    for index, text in ipairs(MODELS) do
      seeds[index + 1] = seed(text)
    end
    return seeds
  end,
  run = function(text)
    harness.check(text, { semantics = "standard" })
    harness.check(text, { semantics = "paper" })
  end,
}
