namespace Overlens.Displays;

/// <summary>What a picture for a display is.</summary>
public enum PictureProjection
{
    /// <summary>Told by its shape: 2:1 is a panorama, a square a dome master, and all else flat.</summary>
    Auto,

    /// <summary>Equirectangular: all directions, with its middle straight ahead.</summary>
    Panorama,

    /// <summary>
    /// A fulldome master: an equidistant circle with the zenith in the middle and the front at the bottom.
    /// </summary>
    Dome,

    /// <summary>An ordinary picture, straight ahead.</summary>
    Flat,
}
