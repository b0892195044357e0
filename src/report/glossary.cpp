#include "src/report/glossary.hpp"

#include <array>
#include <cctype>

#include "src/io/text.hpp"

namespace fabevo {
namespace {

constexpr std::array<GlossaryEntry, 25> kGlossary{
    {{"ATR", "average tool requirement: the number of tools that all groups need together"},
     {"auto", "the default method: exact where that is quick, and else a genetic algorithm"},
     {"bgs", "backward greedy search, which starts from all views and drops some"},
     {"bound", "a value that no plan can beat, as has been proven"},
     {"ccga", "the constraint-chromosome genetic algorithm of the paper on machine loading"},
     {"COF",
      "combined objective function: the share of machine time that is used plus the share of "
      "ordered units that are made, each with its weight"},
     {"cpga", "the capacity planning genetic algorithm of the paper on capacity"},
     {"CPU", "central processing unit: the computer's own processors"},
     {"CSV", "comma-separated values: a table in a text file"},
     {"CUDA", "the interface through which fabevo runs on a graphics processor (GPU)"},
     {"CV",
      "coefficient of variation: the standard deviation of the tool requirement over its average"},
     {"fgs", "forward greedy search, which starts from no views and adds some"},
     {"GA", "genetic algorithm: a search that breeds better plans from good ones"},
     {"gap", "how much better than this plan the best one could be, at most"},
     {"greedy", "a quick method that always takes the step that gains most at once"},
     {"NA", "not available: a cell with no value"},
     {"OEE",
      "overall equipment effectiveness: the share of a tool's time that yields good product"},
     {"seed", "the number from which the random choices of a search follow"},
     {"shadow price", "what one more hour of a machine type would add to the output"},
     {"SQL", "Structured Query Language, in which databases are queried"},
     {"SSE",
      "sum of squared errors: how far the need for tools strays from the tools given, over all "
      "periods; less is steadier"},
     {"STR", "standard deviation of the tool requirement from period to period"},
     {"TEEP",
      "total effective equipment performance: the share of a machine's hours that is productive"},
     {"unbalance", "the minutes by which the machines are loaded under or over their time"},
     {"uph", "units per hour"}}};

}  // namespace

std::vector<GlossaryEntry> terms_in(std::string_view text) {
  std::string words = ' ' + lower(text) + ' ';
  for (char& c : words) c = std::isalnum(static_cast<unsigned char>(c)) != 0 ? c : ' ';
  std::vector<GlossaryEntry> found;
  for (const GlossaryEntry& entry : kGlossary) {
    if (words.find(' ' + lower(entry.term) + ' ') != std::string::npos) found.push_back(entry);
  }
  return found;
}

}  // namespace fabevo
