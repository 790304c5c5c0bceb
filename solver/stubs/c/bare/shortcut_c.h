// Declares nothing, for a solution that includes shortcut_c.h but returns int64_t.
#pragma once
#include <stdint.h>
