// Declares nothing, for a solution that includes shortcut.h but returns int64_t.
#pragma once
#include <cstdint>
#include <vector>
