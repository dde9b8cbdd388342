-- Internal. Finds the language of a file. Languages are asked one at a time, so that a BPMN file
-- loads no other: first the user's own, then the shipped ones.
local xml = require "bpmnlua.xml"

local languages = {}

---@class bpmnlua.Language
---@field name string
---@field extensions? string[] Of the files that a scan of a folder picks up.
---@field format? "xml"|"text" A language is asked about a file that is not XML only if this is "text".
---@field recognise fun(root: table?, source: bpmnlua.Source): boolean
---@field load fun(source: bpmnlua.Source): table[]
---@field semantics table<string, table|fun(): table>
---@field default_semantics? string "standard" unless given.
---@field picker? string The option that picks one model of several.

local SHIPPED = { "bpmn", "activity", "petri" }

---@param options table
---@return bpmnlua.Language[]
local function own_languages(options)
  local path = os.getenv "BPMNLUA_PATH"
  if not path and not options.templates then return {} end
  return require("bpmnlua.user_code").languages(options.templates, path)
end

---@param options table
---@return fun(): bpmnlua.Language?
local function each_language(options)
  local own, index = own_languages(options), 0
  return function()
    index = index + 1
    local shipped = SHIPPED[index - #own]
    return own[index] or shipped and require("bpmnlua.templates." .. shipped)
  end
end

---Runs one of a language's functions, so that a mistake in it is reported where it was made.
---@param language bpmnlua.Language
---@param key string
---@param file string
---@return any
local function call(language, key, file, ...)
  local function explain(cause)
    local activity = ("in '%s' of the language '%s'"):format(key, language.name)
    return require("bpmnlua.user_code").blame(cause, activity, file, language[key])
  end
  local ok, result = xpcall(language[key], explain, ...)
  if not ok then error(result, 0) end
  return result
end

---Raises if no language recognises the source.
---@param source bpmnlua.Source
---@param options table
---@return bpmnlua.Language
function languages.recognise(source, options)
  local is_xml, root = pcall(xml.root, source)
  for language in each_language(options) do
    local readable = is_xml or language.format == "text"
    if readable and call(language, "recognise", source.file, is_xml and root or nil, source) then
      return language
    end
  end
  if not is_xml then error(root, 0) end
  return xml.refuse(source, root)
end

---@param language bpmnlua.Language
---@param source bpmnlua.Source
---@return table[] models Never empty.
function languages.load(language, source)
  local models = call(language, "load", source.file, source)
  if type(models) == "table" and type(models[1]) == "table" then return models end
  local message = type(models) == "table" and next(models) == nil and "the file holds no model"
    or ("'load' of the language '%s' must return a list of models"):format(language.name)
  return require("bpmnlua.errors").raise { file = source.file, message = message }
end

---The file extensions, without a dot, that a scan of a folder should pick up.
---@param options? table
---@return table<string, true>
function languages.extensions(options)
  local known = {}
  for language in each_language(options or {}) do
    for _, extension in ipairs(language.extensions or {}) do
      known[extension] = true
    end
  end
  return known
end

return languages
