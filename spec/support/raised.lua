-- The text of the error that a call raises. It is a failure if there is none.
return function(call, ...)
  local ok, cause = pcall(call, ...)
  assert(not ok, "no error was raised")
  return tostring(cause)
end
