-- A block of parallel branches, alone and in the surroundings that make reduction hard.
local notation = require "spec.support.notation"

return function(branches, length)
  local lines = {}
  for branch = 1, branches do
    local chain = { "fork:and" }
    for task = 1, length do
      chain[task + 1] = ("t%d_%d"):format(branch, task)
    end
    lines[branch] = table.concat(chain, " -> ") .. " -> join:and"
  end
  local block = table.concat(lines, "\n")
  local function variant(name, text)
    return { name = name, xml = notation.xml(text:format(block)) }
  end
  return {
    variant("alone", "start -> fork\n%s\njoin -> end"),
    variant("in a loop", "start -> xor1 -> fork\n%s\njoin -> xor2 -> end;  xor2 -> xor1"),
    variant(
      "under a timer",
      "start -> s:sub { start2 -> fork\n%s\njoin -> end2 } -> end;  late(on=s, timer) -> end3"
    ),
  }
end
