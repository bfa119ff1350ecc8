# Writes OUTPUT, a source file that defines edas::embedded_files() from the list FILES, whose paths
# start at ROOT. The build runs it as a script whenever one of them changes.
set(entries "")
foreach(path IN LISTS FILES)
  file(READ ${ROOT}/${path} content)
  string(APPEND entries "    {\"${path}\", R\"embedded(${content})embedded\"},\n")
endforeach()
file(WRITE ${OUTPUT} "#include \"base/support/embedded.hpp\"

std::span<const edas::EmbeddedFile> edas::embedded_files() {
  static constexpr EmbeddedFile files[] = {
${entries}  };
  return files;
}
")
