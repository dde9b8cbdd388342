-- Internal. Completion: of names and fields in code, and of the model's words in a string.
local sorted_keys = require "bpmnlua.sorted_keys"
local text = require "bpmnlua.text"

local MOST_LISTED = 60

---The text of the string that is open at the end of a line, and its quote.
---@param line string
---@return string? content
---@return string? quote
local function open_string(line)
  local quote, from, index = nil, nil, 1
  while index <= #line do
    local character = line:sub(index, index)
    if quote and character == "\\" then
      index = index + 1
    elseif character == quote then
      quote = nil
    elseif not quote and character:find "[\"']" then
      quote, from = character, index + 1
    end
    index = index + 1
  end
  return quote and line:sub(from), quote
end

---@param value any
---@param methods_only boolean
---@return table<string, true>
local function members(value, methods_only)
  local names = {}
  for _ = 1, 8 do
    for key, member in next, type(value) == "table" and value or {} do
      local is_public = type(key) == "string" and key:find "^%a[%w_]*$"
      if is_public and (not methods_only or type(member) == "function") then names[key] = true end
    end
    local metatable = getmetatable(value)
    value = type(metatable) == "table" and metatable.__index or nil
  end
  return names
end

---@param line string
---@param environment table
---@return string begun
---@return table<string, true> words
local function in_code(line, environment)
  local chain = line:match "[%w_.:]*$":gsub("^.*%.%.", "")
  local owner, separator, begun = chain:match "^(.-)([.:]?)([%w_]*)$"
  local value = environment
  for name in owner:gmatch "[^.]+" do
    value = type(value) == "table" and value[name] or nil
  end
  return begun, members(value, separator == ":")
end

---The names of elements and properties; those of rules and ids only when `all` is set, as they are many.
---@param system? bpmnlua.System
---@param all boolean
---@return table<string, true>
local function model_words(system, all)
  local words = {}
  if getmetatable(system) ~= require "bpmnlua.system" then return words end
  for _, element in ipairs(system.model.elements) do
    words[(element.name or element.id):gsub("%s+", " ")] = true
    words[element.id] = all or words[element.id]
  end
  for _, property in ipairs(system.set.properties) do
    words[property.name] = true
  end
  for _, rule in ipairs(system.grammar:rules()) do
    words[rule.name] = (all or rule.condition and not rule.cut) or words[rule.name]
  end
  return words
end

---@param words table<string, boolean>
---@param begun string
---@return string[]
local function beginning_with(words, begun)
  local found = {}
  for _, word in ipairs(sorted_keys(words)) do
    if words[word] and word:sub(1, #begun) == begun and text.safe(word) == word then
      found[#found + 1] = word
    end
  end
  return found
end

---@param words string[] Sorted, and not empty.
---@return string
local function common_start(words)
  local first, last, length = words[1], words[#words], 0
  while length < #first and first:byte(length + 1) == last:byte(length + 1) do
    length = length + 1
  end
  while not utf8.len(first:sub(1, length)) do
    length = length - 1
  end
  return first:sub(1, length)
end

---A formula is a string that holds strings of its own, and atoms.
---@param content string
---@param quote string
---@param system? bpmnlua.System
---@return string begun
---@return string[] words
---@return string closing
local function in_string(content, quote, system)
  local inner, inner_quote = open_string(content)
  local begun = inner or content
  local words = beginning_with(model_words(system, false), begun)
  if #words == 0 then words = beginning_with(model_words(system, true), begun) end
  if #words > 0 or inner then return begun, words, inner_quote or quote end
  local atoms = model_words(system, false)
  for name in pairs(next(atoms) and system.set.atoms or {}) do
    atoms[name .. "("] = true
  end
  begun = content:match "[%w_]*$"
  return begun, beginning_with(atoms, begun), ""
end

---@param line string Up to the cursor.
---@param environment table
---@return string insertion
---@return string? listing The choices, if nothing could be inserted.
return function(line, environment)
  if not line:find "%S" then return "  " end
  local content, quote = open_string(line)
  local begun, words, closing
  if content then
    begun, words, closing = in_string(content, quote, environment.system)
  else
    begun, words = in_code(line, environment)
    words = beginning_with(words, begun)
  end
  if #words == 0 then return "" end
  local insertion = common_start(words):sub(#begun + 1)
  if quote then insertion = closing ~= "" and insertion:gsub("[\\" .. quote .. "]", "\\%0") or insertion end
  if #words == 1 then return insertion .. (closing or "") end
  if insertion ~= "" then return insertion end
  local more = #words > MOST_LISTED and ("  (and %d more)"):format(#words - MOST_LISTED) or ""
  return "", table.concat(words, quote and "\n" or "  ", 1, math.min(#words, MOST_LISTED)) .. more
end
