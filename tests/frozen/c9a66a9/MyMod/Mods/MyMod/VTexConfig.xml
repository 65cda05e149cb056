<?xml version="1.0" encoding="utf-8"?>
<TileSet Version="2" Name="MyMod">
  <Paths>
    <SourceTextures>Public/MyMod/Assets/Textures</SourceTextures>
    <VirtualTextures>Public/MyMod/Assets/VirtualTextures</VirtualTextures>
  </Paths>
  <Layers>
    <Layer Name="Albedo" Type="R8G8B8A8_SRGB" />
    <Layer Name="Normal" Type="X8Y8Z8W8" />
    <Layer Name="Physical" Type="X8Y8Z8W8" />
  </Layers>
  <Textures>
    <Texture Name="5b1e7c0d9a3f4e62b8d41c7a90f3e215">
      <Layer Name="Albedo" Source="Heraldry_Shield_BM.png" />
      <Layer Name="Normal" Source="Heraldry_Shield_NM.png" Normals="opengl" />
      <Layer Name="Physical" Source="Heraldry_Shield_PM.dds" />
    </Texture>
    <Texture Name="f3737d6309144a4294d0a055a8f2786d">
      <Layer Name="Albedo" Source="Cloak_BM.png" />
      <Layer Name="Normal" Source="Cloak_NM.png" />
      <Layer Name="Physical" Source="Cloak_PM.png" />
    </Texture>
  </Textures>
  <TileSetConfig>
    <Compression>Best</Compression>
  </TileSetConfig>
</TileSet>
