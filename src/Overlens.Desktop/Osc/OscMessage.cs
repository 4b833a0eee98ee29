namespace Overlens.Desktop;

/// <summary>One message of Open Sound Control.</summary>
/// <param name="Address">Such as <c>/ball/radius</c>.</param>
/// <param name="Arguments">Each an int, a long, a finite float or double, a bool or a string.</param>
internal sealed record OscMessage(string Address, object[] Arguments);
