-- Internal. From a path or a text to models, by way of the language that recognises it.
local Model = require "bpmnlua.model"
local languages = require "bpmnlua.languages"
local xml = require "bpmnlua.xml"

local loader = {}

local IS_A_DIRECTORY = 21 -- EISDIR
local CHUNK = 1 << 20

-- How each model was asked for.
local requests = setmetatable({}, { __mode = "k" })

---@param file string
---@param message string
local function refuse(file, message)
  require("bpmnlua.errors").raise { file = file, message = message }
end

---Reads in chunks, since a pipe has no size to ask for and may never end.
---@param path string
---@return string? text Nothing for a folder.
local function read_file(path)
  if path:find("\0", 1, true) then refuse(path, "cannot read: its name holds a zero byte") end
  local file <close>, failure = io.open(path, "rb")
  if not file then refuse(path, "cannot read: " .. failure:sub(#path + 3)) end
  local chunks, size = {}, 0
  while size <= xml.MAX_BYTES do
    local chunk, cause, code = file:read(CHUNK)
    if code == IS_A_DIRECTORY then return nil end
    if cause then refuse(path, "cannot read: " .. cause) end
    if not chunk then return #chunks == 1 and chunks[1] or table.concat(chunks) end
    chunks[#chunks + 1], size = chunk, size + #chunk
  end
  refuse(path, ("the file is larger than the limit of %d MiB"):format(xml.MAX_BYTES >> 20))
end

---@param file string
---@return string
local function stem(file)
  return (file:gsub("/+$", ""):match("[^/]*$"):gsub("(.)%.[^.]*$", "%1"))
end

---@param models bpmnlua.Model[]
---@return string[]
local function names_of(models)
  local names = {}
  for index, model in ipairs(models) do
    names[index] = model.name
  end
  return names
end

---@param models bpmnlua.Model[]
---@param picker string
---@param wanted string
---@return bpmnlua.Model[]
local function pick(models, picker, wanted)
  local picked = {}
  for _, model in ipairs(models) do
    if Model.answers_to(model, wanted) then picked[#picked + 1] = model end
  end
  if #picked > 0 then return picked end
  local names = names_of(models)
  local hint = require "bpmnlua.suggest"(wanted, names)
  if hint == "" then hint = "; there are: " .. table.concat(names, ", ") end
  refuse(models[1].file, ("there is no %s '%s'%s"):format(picker, wanted, hint))
end

---@param given string|bpmnlua.Source
---@param options table
---@return bpmnlua.Model[] models Never empty.
---@return bpmnlua.Language? language Nothing for a Groove folder.
local function read(given, options)
  local source = type(given) == "table" and { file = given.file or "(text)", text = given.text }
    or { file = given, text = read_file(given) }
  local is_zip = type(given) == "string" and given:lower():find "%.zip$"
  if is_zip or not source.text then return { Model.adopt({ name = stem(given) }, given) } end
  local language = languages.recognise(source, options)
  local models = languages.load(language, source)
  for _, data in ipairs(models) do
    data.name = data.name or stem(source.file)
    data.source, data.several = source, #models > 1 or nil
    Model.adopt(data, source.file, language)
  end
  local wanted = language.picker and options[language.picker]
  return wanted and pick(models, language.picker, tostring(wanted)) or models, language
end

---@param source string|bpmnlua.Source
---@param options table
---@return bpmnlua.Model[]
function loader.all(source, options)
  local models, language = read(source, options)
  for index, model in ipairs(models) do
    requests[model] =
      { source = source, options = options, index = index, picker = language and language.picker }
  end
  return models
end

---Reads a model again, as its file is now.
---@param model bpmnlua.Model
---@return bpmnlua.Model
function loader.again(model)
  local request = requests[model]
  return loader.all(request.source, request.options)[request.index]
    or refuse(model.file, ("the file no longer holds '%s'"):format(model.name))
end

---@param source string|bpmnlua.Source
---@param options table
---@return bpmnlua.Model
function loader.one(source, options)
  local models = loader.all(source, options)
  if #models == 1 then return models[1] end
  local picker = requests[models[1]].picker
  local remedy = picker and ("pick one with the option '%s', as in --set %s=NAME"):format(picker, picker)
    or "read them with load_all"
  local names = table.concat(names_of(models), ", ")
  refuse(models[1].file, ("the file holds %d models (%s); %s"):format(#models, names, remedy))
end

return loader
