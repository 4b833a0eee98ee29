namespace Overlens.Imaging;

/// <summary>What a YUV frame's numbers mean: the matrix, and whether luma spans 16 to 235 or 0 to 255.</summary>
public enum YuvEncoding
{
    /// <summary>Standard-definition video and most webcams.</summary>
    Bt601Limited,

    /// <summary>JPEG.</summary>
    Bt601Full,

    /// <summary>High-definition video.</summary>
    Bt709Limited,

    /// <summary>Some phones and screen recorders.</summary>
    Bt709Full,
}
