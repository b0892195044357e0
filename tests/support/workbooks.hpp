// Makes .xlsx files from XML, as different programs write it.
#pragma once

#include <fmt/core.h>
#include <zip.h>

#include <map>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

namespace fabevo::test {

using Members = std::map<std::string, std::string>;

inline std::string zipped(const Members& members, int method = ZIP_CM_STORE) {
  const std::unique_ptr<zip_source_t, void (*)(zip_source_t*)> buffer(
      zip_source_buffer_create(nullptr, 0, 0, nullptr), zip_source_free);
  zip_source_keep(buffer.get());
  zip_t* archive = zip_open_from_source(buffer.get(), ZIP_TRUNCATE, nullptr);
  for (const auto& [name, text] : members) {
    const auto index = zip_file_add(archive, name.c_str(),
                                    zip_source_buffer(archive, text.data(), text.size(), 0), 0);
    zip_set_file_compression(archive, index, method, 0);
  }
  zip_stat_t stat;
  if (zip_close(archive) != 0 || zip_source_stat(buffer.get(), &stat) != 0)
    throw std::runtime_error("cannot zip");
  std::string bytes(stat.size, '\0');
  zip_source_open(buffer.get());
  zip_source_read(buffer.get(), bytes.data(), bytes.size());
  zip_source_close(buffer.get());
  return bytes;
}

/// Each sheet is a name and the contents of its <worksheet>. Styles 1 and 2 show dates,
/// 4 shows a time, and 5 pads to four digits.
inline Members workbook_of(const std::vector<std::pair<std::string, std::string>>& sheets,
                           const std::string& strings = "") {
  Members members{
      {"xl/sharedStrings.xml", "<sst>" + strings + "</sst>"},
      {"xl/styles.xml",
       R"(<styleSheet><numFmts><numFmt numFmtId="164" formatCode="dd/mm/yy"/><numFmt numFmtId="165" formatCode="[Red]0 &quot;days&quot;"/><numFmt numFmtId="166" formatCode="0000"/></numFmts>)"
       R"(<cellXfs><xf/><xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="165"/><xf numFmtId="21"/><xf numFmtId="166"/></cellXfs></styleSheet>)"}};
  std::string listed;
  std::string links =
      R"(<Relationship Type="r/sharedStrings" Target="sharedStrings.xml"/><Relationship Type="r/styles" Target="/xl/styles.xml"/>)";
  for (const auto& [name, contents] : sheets) {
    const std::size_t id = members.size();
    listed += fmt::format(R"(<x:sheet name="{}" sheetId="9" r:id="r{}"/>)", name, id);
    links += fmt::format(
        R"(<Relationship Id="r{0}" Type="r/worksheet" Target="worksheets/s{0}.xml"/>)", id);
    members[fmt::format("xl/worksheets/s{}.xml", id)] = "<worksheet>" + contents + "</worksheet>";
  }
  members["xl/workbook.xml"] = "<x:workbook><x:sheets>" + listed + "</x:sheets></x:workbook>";
  members["xl/_rels/workbook.xml.rels"] = "<Relationships>" + links + "</Relationships>";
  return members;
}

/// Has every kind of cell, under the headers name, cost and share.
inline Members sample_workbook() {
  return workbook_of(
      {{"t",
        R"(<sheetData><row r="1"><c r="A1" t="inlineStr"><is><t>Costs</t></is></c><c r="XFD1" s="1"/></row>)"
        R"(<row r="3"><c r="B3" t="s"><v>0</v></c><c t="s"><v>1</v></c><c t="str"><f>A1</f><v>Share</v></c></row>)"
        R"(<row><c r="B4" t="s"><v>2</v></c><c s="3"><v>1.234</v></c><c><f>1/4</f><v>2.5E-1</v></c></row>)"
        R"(<row><c r="B5" s="1"><v>45322</v></c><c t="inlineStr"><is><t>1,5</t></is></c></row>)"
        R"(<row><c r="B6" s="2"><v>45322.75</v></c><c><v>0</v></c><c t="e"><v>#N/A</v></c></row>)"
        R"(<row><c r="B7"><v>7.0</v></c><c><v>1000000</v></c></row></sheetData><mergeCells><mergeCell ref="D4:D5"/></mergeCells>)"}},
      "<si><t>name</t></si><si><r><t>co</t></r><r><t>st</t></r><rPh><t>no</t></rPh></"
      "si><si><t>a&amp;_x0009_é</t></si>");
}

}  // namespace fabevo::test
