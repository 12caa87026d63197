// Comes before every source in the Windows build. oneTBB includes windows.h, which defines two of our words
// as nothing. The rest is here only so that it is compiled once.
#pragma once

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>
#include <windows.h>

#include <algorithm>
#include <filesystem>
#include <functional>
#include <map>
#include <numeric>
#include <optional>
#include <set>
#include <span>
#include <sstream>
#include <string>
#include <unordered_map>
#include <variant>
#include <vector>

#undef far
#undef near
#undef FAR
#undef NEAR
#define FAR
#define NEAR
