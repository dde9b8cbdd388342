-- Internal. Adds and removes elements in the text of an XML document, and leaves every other byte as it is.
local xml = require "bpmnlua.xml"

---An element of the parsed tree also has: `parent`; `tag`, its name as written; and the bytes `from` and
---`opened` of its start tag and `closing` and `to` of its end tag. An empty element has no `closing`.
---@class bpmn.Document
---@field text string
---@field elements bpmnlua.XmlElement[] in document order
---@field package edits { from: integer, to: integer, text: string, order: integer }[]
---@field package fillings table<bpmnlua.XmlElement, string[]> for empty elements
local Document = {}
Document.__index = Document

local SKIPPED = { { "<!--", "-->" }, { "<![CDATA[", "]]>" }, { "<?", "?>" } }

---@param text string well formed
---@param at integer of a `<`
---@return integer to the last byte of the markup that begins there
local function markup_end(text, at)
  for _, pair in ipairs(SKIPPED) do
    if text:sub(at, at + #pair[1] - 1) == pair[1] then
      return select(2, text:find(pair[2], at + #pair[1], true))
    end
  end
  while true do
    at = text:find("[>\"'%[]", at)
    local found = text:sub(at, at)
    if found == ">" or found == "[" then return at end
    at = text:find(found, at + 1, true) + 1
  end
end

---@param element bpmnlua.XmlElement
---@param list bpmnlua.XmlElement[]
---@return bpmnlua.XmlElement[] list
local function flatten(element, list)
  list[#list + 1] = element
  for _, child in ipairs(element) do
    child.parent = element
    flatten(child, list)
  end
  return list
end

---@param text string
---@param elements bpmnlua.XmlElement[]
local function locate(text, elements)
  local at, count, open = text:find("<", 1, true), 0, {}
  while at do
    local to, kind = markup_end(text, at), text:sub(at + 1, at + 1)
    if kind == "/" then
      local element = table.remove(open)
      element.closing, element.to = at, to
    elseif kind ~= "!" and kind ~= "?" then
      count = count + 1
      local element = elements[count]
      element.from, element.opened, element.to, element.tag = at, to, to, text:match("[^%s/>]+", at + 1)
      if text:sub(to - 1, to - 1) ~= "/" then open[#open + 1] = element end
    end
    at = text:find("<", to + 1, true)
  end
end

---@param from integer
---@param to integer
---@param text string
function Document:replace(from, to, text)
  table.insert(self.edits, { from = from, to = to, text = text, order = #self.edits })
end

---@param at integer
---@return integer from where the blanks before that byte begin
function Document:blanks_before(at)
  while at > 1 and self.text:find("^%s", at - 1) do
    at = at - 1
  end
  return at
end

---Its children must not be edited too.
---@param element bpmnlua.XmlElement
function Document:remove(element)
  self:replace(self:blanks_before(element.from), element.to, "")
end

---Adds lines to an element: after the child `after`, as its first content if that is `false`, or else as its last.
---@param parent bpmnlua.XmlElement
---@param lines string[]
---@param after? bpmnlua.XmlElement|false
function Document:add(parent, lines, after)
  local indent = "\n"
    .. self.text:sub(self:blanks_before(parent.from), parent.from - 1):match "[ \t]*$"
    .. "  "
  local text = indent .. table.concat(lines, indent)
  if not parent.closing then
    self.fillings[parent] = self.fillings[parent] or {}
    return table.insert(self.fillings[parent], after == false and 1 or #self.fillings[parent] + 1, text)
  end
  local at = after and after.to + 1
    or after == false and parent.opened + 1
    or self:blanks_before(parent.closing)
  self:replace(at, at - 1, text)
end

---@return string
function Document:render()
  for element, filling in pairs(self.fillings) do
    self:replace(element.opened - 1, element.opened, (">%s</%s>"):format(table.concat(filling), element.tag))
  end
  table.sort(self.edits, function(a, b)
    if a.from ~= b.from then return a.from < b.from end
    return a.to < b.to or a.to == b.to and a.order < b.order
  end)
  local pieces, from = {}, 1
  for _, edit in ipairs(self.edits) do
    pieces[#pieces + 1], from = self.text:sub(from, edit.from - 1) .. edit.text, edit.to + 1
  end
  return table.concat(pieces) .. self.text:sub(from)
end

---@param text string in any encoding; the document is in UTF-8
---@return bpmn.Document
function Document.new(text)
  text = xml.decode { text = text }
  local elements = flatten(xml.parse { text = text }, {})
  locate(text, elements)
  return setmetatable({ text = text, elements = elements, edits = {}, fillings = {} }, Document)
end

return Document
