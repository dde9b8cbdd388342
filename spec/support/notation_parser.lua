-- Parses the notation of spec/support/notation.lua into scopes, nodes and flows.

local ARROWS = { "->", "-?>", "-/>", "~>" }

local function next_token(text, at)
  for _, arrow in ipairs(ARROWS) do
    if text:sub(at, at + #arrow - 1) == arrow then return arrow end
  end
  return text:match("^[%w_.]+", at)
    or text:match('^"[^"]*"', at)
    or text:match("^#[^\n]*", at)
    or text:sub(at, at)
end

local function tokenise(text)
  local tokens, at = {}, text:find("[^ \t\r]")
  while at do
    local token = next_token(text, at)
    if token:sub(1, 1) ~= "#" then tokens[#tokens + 1] = token == "\n" and ";" or token end
    at = text:find("[^ \t\r]", at + #token)
  end
  return tokens
end

local Parser = {}
Parser.__index = Parser

function Parser:peek(offset)
  return self.tokens[self.at + (offset or 0)]
end

function Parser:accept(token)
  if self:peek() ~= token then return false end
  self.at = self.at + 1
  return true
end

function Parser:fail(wanted)
  local before = table.concat(self.tokens, " ", math.max(1, self.at - 6), self.at - 1)
  error(("notation: want %s after '%s', found '%s'"):format(wanted, before, self:peek() or "the end"), 0)
end

function Parser:word()
  local token = self:peek() or ""
  local word = token:match("^[%w_.]+$") or token:match('^"(.*)"$') or self:fail("a word")
  self.at = self.at + 1
  return word
end

-- The node or pool with this id, made at its first mention.
function Parser:item(id)
  if not self.by_id[id] then
    self.by_id[id] = { id = id, options = {} }
    table.insert(self.items, self.by_id[id])
  end
  return self.by_id[id]
end

function Parser:options(node)
  while not self:accept(")") do
    local key = self:word()
    table.insert(node.options, { key = key, value = self:accept("=") and self:word() or true })
    self:accept(",")
  end
end

function Parser:node()
  local node = self:item(self:word())
  if self:accept(":") then node.kind = self:word() end
  if self:accept("(") then self:options(node) end
  if self:accept("{") then
    node.has_body = true
    self:body(node, "}")
  end
  return node
end

function Parser:arrow()
  local broken = self:peek() == ";" and (self:peek(1) or ""):find(">$")
  if broken then self:accept(";") end
  if not (self:peek() or ""):find(">$") then return nil end
  local arrow = self:peek()
  self:accept(arrow)
  self:accept(";")
  return arrow
end

-- A node that only has message flows in a chain is not placed by that chain.
function Parser:chain(scope)
  local node, alone = self:node(), true
  for arrow in self.arrow, self do
    local target = self:node()
    table.insert(self.flows, { arrow = arrow, source = node, target = target })
    for _, joined in ipairs { node, target } do
      if arrow ~= "~>" then joined.scope = joined.scope or scope end
      joined.mentioned_in = joined.mentioned_in or scope
    end
    node, alone = target, false
  end
  if alone then node.scope = node.scope or scope end
end

function Parser:process(id)
  local process = { id = id }
  table.insert(self.processes, process)
  self:body(process, "}")
  return process
end

function Parser:statement(scope)
  local declares = (self:peek(1) or ""):find("^[%w_]")
  if declares and self:accept("pool") then
    local pool = self:item(self:word())
    pool.is_pool = true
    pool.process = self:accept("{") and self:process(pool.id .. "_process") or nil
  elseif declares and self:accept("process") then
    local id = self:word()
    if not self:accept("{") then self:fail("{") end
    self:process(id)
  else
    self:chain(scope)
    if self:peek() and self:peek() ~= ";" and self:peek() ~= "}" then self:fail("an arrow or ;") end
  end
end

function Parser:body(scope, closer)
  while not self:accept(closer) do
    if not self:accept(";") then self:statement(scope) end
  end
end

-- Gives { processes, items, by_id, flows }. The first process is `main`, which may be empty.
return function(text)
  local main = { id = "main" }
  local parser = { tokens = tokenise(text), at = 1, processes = { main }, items = {}, by_id = {}, flows = {} }
  setmetatable(parser, Parser):body(main, nil)
  for _, item in ipairs(parser.items) do
    if not item.is_pool then item.scope = item.scope or item.mentioned_in end
  end
  return parser
end
