// Reads the resources that give triangles their colours, materials and textures.
#pragma once

#include "import/3mf/document.h"

// Adds a resource for a child of <resources>. Sets *known to false, and adds none, if the element
// is not a resource that gnomon reads.
bool properties_start_group(Document *document, size_t member, const XmlElement *element,
                            bool *known, Error *error);

// Reads a child of the resource that was added last.
bool properties_add(Document *document, const XmlElement *element, Error *error);
