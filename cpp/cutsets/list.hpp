// Listing the sets of an expanded family.
#pragma once

#include "cutsets/family.hpp"

namespace topevent {

using Set = std::vector<Member>;  // sorted

// Gives the sets a few at a time, by order.
class Cursor {
 public:
  // `orders` are those to list, in turn. The family must outlive the cursor.
  Cursor(const Family& family, std::vector<std::int64_t> orders, std::size_t memory);

  // Sets of about `members` members in all; none once all have been given.
  std::vector<Set> next(std::size_t members, Job& job);

 private:
  struct Branch {
    NodeId node;
    std::size_t taken;
  };

  const Family& family_;
  std::vector<std::int64_t> orders_;
  MemoryMeter meter_;
  Extremes sizes_;
  std::size_t begun_ = 0;  // orders
  std::vector<Branch> branches_;
  Set taken_;
};

// The `count` sets with the greatest product of values, greatest first. Values are from 0 to 1.
std::vector<Set> most_probable(const Family& family, std::span<const double> values,
                               std::size_t count, Job& job);

}  // namespace topevent
