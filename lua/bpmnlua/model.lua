-- A model: what a language read from a file. It is the language's own table, given these methods.
local arguments = require "bpmnlua.arguments"

---@class bpmnlua.Element
---@field id string
---@field kind string The key of its template.
---@field name? string
---@field line? integer

---@class bpmnlua.Model
---@field name string
---@field file string
---@field language string
---@field elements bpmnlua.Element[]
---@field warnings table[]
---@field source? bpmnlua.Source What was read; nothing for a Groove folder.
---@field several? boolean Whether its file holds other models too.
local methods = {}

-- Internal: the metatable, and the functions for other modules.
local Model = { __index = methods, __name = "bpmnlua.Model" }

-- Kept beside the models, whose keys belong to their languages.
local language_of = setmetatable({}, { __mode = "k" })
local index_of = setmetatable({}, { __mode = "k" })

---@param text string
---@return string
local function fold(text)
  return (text:gsub("%s+", " "):gsub("^ ", ""):gsub(" $", ""))
end

---@param model bpmnlua.Model
---@return { ids: table<string, bpmnlua.Element>, names: table<string, bpmnlua.Element[]> }
local function indexed(model)
  if index_of[model] then return index_of[model] end
  local ids, names = {}, {}
  for _, element in ipairs(model.elements) do
    if element.id and not ids[element.id] then ids[element.id] = element end
    if element.name then
      local name = fold(element.name)
      names[name] = names[name] or {}
      table.insert(names[name], element)
    end
  end
  index_of[model] = { ids = ids, names = names }
  return index_of[model]
end

---@param model bpmnlua.Model
---@param wanted string
---@param accept fun(element: bpmnlua.Element): any
---@return string
local function word_absence(model, wanted, accept)
  local index = indexed(model)
  local unfit = index.ids[wanted] or (index.names[fold(wanted)] or {})[1]
  if unfit then
    local kind = unfit.kind:gsub("(%l)(%u)", "%1 %2"):lower()
    local article = (kind:find "^[aeio]" or kind:find "^un") and "an" or "a"
    return ("'%s' is %s %s, which does not fit here"):format(wanted, article, kind)
  end
  local words = {}
  for _, element in ipairs(model.elements) do
    if accept(element) then
      words[#words + 1] = element.name and fold(element.name)
      words[#words + 1] = element.id
    end
  end
  return ("no element has the name or id '%s'%s"):format(wanted, require "bpmnlua.suggest"(wanted, words))
end

---@param wanted string
---@param found bpmnlua.Element[]
---@return string
local function word_ambiguity(wanted, found)
  local ids = {}
  for index, element in ipairs(found) do
    ids[index] = element.id
  end
  return ("the name '%s' fits %d elements; give an id: %s"):format(wanted, #ids, table.concat(ids, ", "))
end

---@return true
local function accept_any()
  return true
end

---The element with this id, or else the only one with this name. Raises if there is none, or several.
---@param wanted string Blanks in a name are folded.
---@param accept? fun(element: bpmnlua.Element): any Narrows the candidates.
---@return bpmnlua.Element
function methods:find(wanted, accept)
  arguments.receiver(self, Model, "model:find")
  arguments.check("find: name", wanted, "string")
  arguments.check("find: accept", accept, "function|nil")
  accept = accept or accept_any
  local index, found = indexed(self), {}
  if index.ids[wanted] and accept(index.ids[wanted]) then return index.ids[wanted] end
  for _, element in ipairs(index.names[fold(wanted)] or {}) do
    if accept(element) then found[#found + 1] = element end
  end
  if #found == 1 then return found[1] end
  local message = #found == 0 and word_absence(self, wanted, accept) or word_ambiguity(wanted, found)
  return require("bpmnlua.errors").raise { file = self.file, message = message }
end

---The element with this id, if there is one.
---@param id string
---@return bpmnlua.Element?
function methods:element(id)
  arguments.receiver(self, Model, "model:element")
  arguments.check("element: id", id, "string")
  return indexed(self).ids[id]
end

---@param xml table
---@param by_line table<integer, table[]>
local function index_xml(xml, by_line)
  by_line[xml.line] = by_line[xml.line] or {}
  table.insert(by_line[xml.line], xml)
  for _, child in ipairs(xml) do
    index_xml(child, by_line)
  end
end

---The XML of an element, or of the whole file, with all that the language passed over. It is parsed on first use.
---@param element? bpmnlua.Element
---@return table? xml Nothing if the element's id is not written in the file.
function methods:xml(element)
  arguments.receiver(self, Model, "model:xml")
  arguments.check("xml: element", element, "table|nil")
  local index = indexed(self)
  if not index.root then
    index.root, index.by_line =
      require("bpmnlua.xml").parse(self.source or error("xml: this model has none", 2)), {}
    index_xml(index.root, index.by_line)
  end
  if not element then return index.root end
  for _, xml in ipairs(index.by_line[element.line] or {}) do
    if (xml:attribute "id" or xml.attributes.name) == (element.declared_id or element.id) then return xml end
  end
end

---Runs the templates.
---@param options? table `semantics`, `templates`, and the options of the template set; `start` for a Groove folder.
---@return bpmnlua.System
function methods:compile(options)
  arguments.receiver(self, Model, "model:compile")
  arguments.check("compile: options", options, "table|nil")
  options = options or {}
  arguments.check("compile: options.templates", options.templates, "string|table|nil")
  arguments.check("compile: options.semantics", options.semantics, "string|nil")
  return require "bpmnlua.compile"(self, language_of[self], options)
end

---@param model bpmnlua.Model
---@return string
function Model.__tostring(model)
  return require("bpmnlua.show").model(model)
end

---Makes a model of what a language has read.
---@param data table
---@param file string
---@param language? bpmnlua.Language Nothing for a Groove folder.
---@return bpmnlua.Model
function Model.adopt(data, file, language)
  data.file, data.language = file, language and language.name or "groove"
  data.elements, data.warnings = data.elements or {}, data.warnings or {}
  language_of[data] = language
  return setmetatable(data, Model)
end

---Whether a user who picks `wanted` among the models of a file means this one.
---@param model bpmnlua.Model
---@param wanted string
---@return boolean
function Model.answers_to(model, wanted)
  return model.id == wanted or fold(model.name) == fold(wanted)
end

return Model
