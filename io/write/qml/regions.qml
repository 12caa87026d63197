<!DOCTYPE qgis>
<!-- A choropleth of the routes' costs, which lets the roads show through. -->
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
  <renderer-v2 type="graduatedSymbol" graduatedMethod="GraduatedColor" attr="{{value}}">
    <ranges>
{{ranges}}    </ranges>
    <symbols>
{{symbols}}    </symbols>
  </renderer-v2>
  <layerOpacity>0.7</layerOpacity>
  <layerGeometryType>2</layerGeometryType>
</qgis>
