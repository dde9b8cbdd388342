-- Internal. Models, systems, states and walks as text for a person.
local sorted_keys = require "bpmnlua.sorted_keys"
local texts = require "bpmnlua.text"

local counted, safe = texts.count, texts.safe

local show = {}

---@param model bpmnlua.Model
---@return string
function show.model(model)
  local counts, lines = {}, { ("%s model '%s' from %s"):format(model.language, model.name, model.file) }
  for _, element in ipairs(model.elements) do
    counts[element.kind] = (counts[element.kind] or 0) + 1
  end
  for _, kind in ipairs(sorted_keys(counts)) do
    lines[#lines + 1] = ("%5d %s"):format(counts[kind], kind)
  end
  return texts.safe_lines(table.concat(lines, "\n"))
end

---Counts as a report does, without the rules that only mark a cut.
---@param grammar bpmnlua.Grammar
---@return string
local function count_rules(grammar)
  local count = 0
  for _, rule in ipairs(grammar:rules()) do
    if not rule.cut then count = count + 1 end
  end
  return counted(count, "rule")
end

---@param system bpmnlua.System
---@return string
function show.system(system)
  local kind = system.language .. (system.semantics and ", " .. system.semantics or "")
  local lines = { ("system of '%s' (%s): %s"):format(system.model.name, kind, count_rules(system.grammar)) }
  local function list(title, items)
    if #items > 0 then lines[#lines + 1] = ("  %s: %s"):format(title, table.concat(items, ", ")) end
  end
  local options, properties = sorted_keys(system.options), {}
  for index, name in ipairs(options) do
    options[index] = ("%s=%s"):format(name, system.options[name])
  end
  for index, property in ipairs(system.set.properties) do
    properties[index] = property.name
  end
  list("options", options)
  list("properties", properties)
  list("atoms", sorted_keys(system.set.atoms))
  for _, warning in ipairs(system.warnings) do
    list("warning", { warning.message })
  end
  return texts.safe_lines(table.concat(lines, "\n"))
end

---The names of a grammar's rules.
---@param grammar bpmnlua.Grammar
---@return string
function show.grammar(grammar)
  local lines = { "grammar of " .. count_rules(grammar) }
  for index, rule in ipairs(grammar:rules()) do
    lines[index + 1] = "  "
      .. safe(rule.name)
      .. (rule.cut and " (cut)" or rule.condition and " (condition)" or "")
  end
  return table.concat(lines, "\n")
end

---A decoded state as a graph, one node a line, for a language that has no words of its own.
---@param state table
---@return string
function show.state(state)
  local number, lines = {}, {}
  for index, node in ipairs(state.nodes) do
    number[node] = index
  end
  for index, node in ipairs(state.nodes) do
    local parts = { "n" .. index .. (node.type and ":" .. node.type or "") }
    for _, name in ipairs(sorted_keys(node.attributes)) do
      local value = node.attributes[name]
      parts[#parts + 1] = (type(value) == "string" and '%s="%s"' or "%s=%s"):format(name, value)
    end
    for _, flag in ipairs(sorted_keys(node.flags or {})) do
      parts[#parts + 1] = "flag:" .. flag
    end
    for _, edge in ipairs(node.edges) do
      parts[#parts + 1] = ("-%s-> n%d"):format(edge.label, number[edge.target])
    end
    lines[index] = table.concat(parts, " ")
  end
  return #lines > 0 and table.concat(lines, "\n") or "the empty graph"
end

---@class bpmnlua.Position
---@field taken integer
---@field length integer Of the path, with what lies ahead.
---@field last? string
---@field next_choice? integer
---@field loop_from? integer

---@param position bpmnlua.Position
---@return string
local function headline(position)
  local ahead = position.length > position.taken and " of " .. position.length or ""
  if position.taken == 0 then
    return "At the start"
      .. (ahead ~= "" and (", with %s ahead"):format(counted(position.length, "step")) or "")
  end
  local closes = position.loop_from
    and ahead == ""
    and (", which loops back to step %d"):format(position.loop_from + 1)
  return ("After step %d%s (%s)%s"):format(position.taken, ahead, position.last, closes or "")
end

---@param walk bpmnlua.Walk
---@param position bpmnlua.Position
---@return string
function show.walk(walk, position)
  local lines =
    { safe(headline(position)) .. ":", "  " .. texts.safe_lines((walk:describe())):gsub("\n", "\n  ") }
  local conditions, cut = walk:conditions()
  if #conditions > 0 then lines[#lines + 1] = safe("Holds: " .. table.concat(conditions, ", ")) end
  local steps = walk:enabled()
  lines[#lines + 1] = #steps > 0 and "Enabled:"
    or cut and "A bound cuts this state off."
    or "Nothing is enabled."
  for index, step in ipairs(steps) do
    lines[#lines + 1] = ("%s %d  %s"):format(
      index == position.next_choice and ">" or " ",
      index,
      safe(step.text)
    )
  end
  return table.concat(lines, "\n")
end

return show
