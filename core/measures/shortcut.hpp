// The one new edge that shortens the diameter most.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/measures/bounds/solution.hpp"
#include "core/measures/link_tree.hpp"

namespace roadspan {

/// Guarantees that no link that was allowed gives less than `lower`, and `after.diameter <= (1 + epsilon) *
/// lower`. Both diameters are exact.
struct Shortcut {
  Solution before;
  Solution after;            ///< With the link. Its work is that of the whole search.
  std::optional<Link> link;  ///< None if no link shortens the diameter at all.
  double lower = 0;
};

/// Of equally good links, the shortest. The ends and the links' vertices can all reach each other. Takes a
/// diameter for each link that it tries, which on road networks is one to three.
Shortcut find_shortcut(SearchPair& searches, const Ends& ends, const LinkRules& rules,
                       const SolveOptions& options);

struct Ranking {
  Shortcut best;
  std::vector<double> diameters;   ///< With each of the links.
  std::vector<std::size_t> order;  ///< The links from best to worst: by diameter, then length, then as given.
};

/// Exact. Takes a diameter for each link that shortens the longest route.
Ranking rank_links(SearchPair& searches, const Ends& ends, std::span<const Link> links,
                   const SolveOptions& options);

}  // namespace roadspan
