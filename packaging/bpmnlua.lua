-- Installed as PREFIX/share/lua/5.4/bpmnlua.lua. The whole library is in PREFIX/lib/lua/5.4/bpmnlua.so,
-- which this finds even when only package.path leads here.

local folder = debug.getinfo(1, "S").source:match("^@(.*/)") or "./"
local library = package.searchpath("bpmnlua", folder .. "../../../lib/lua/5.4/?.so;" .. package.cpath)
return assert(package.loadlib(assert(library, "bpmnlua.so is not installed"), "luaopen_bpmnlua"))()
