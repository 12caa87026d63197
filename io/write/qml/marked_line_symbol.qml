      <symbol name="{{name}}" type="line" alpha="1" clip_to_extent="1">
        <layer class="SimpleLine" enabled="1" pass="{{name}}">
          <Option type="Map">
            <Option type="QString" name="line_color" value="{{colour}}"/>
            <Option type="QString" name="line_width" value="{{width}}"/>
            <Option type="QString" name="line_width_unit" value="MM"/>
            <Option type="QString" name="capstyle" value="round"/>
            <Option type="QString" name="joinstyle" value="round"/>
          </Option>
        </layer>
        <layer class="MarkerLine" enabled="1" pass="{{name}}">
          <Option type="Map">
            <Option type="QString" name="placement" value="centralpoint"/>
            <Option type="QString" name="rotate" value="0"/>
          </Option>
{{marker}}        </layer>
      </symbol>
