namespace Overlens.Tests.Formats;

/// <summary>One camera as other programs write it: 640×480, fx 600.5, fy 601.5, centre (321.25, 238.75).</summary>
internal static class OtherCameras
{
    public const string Kalibr = """
        cam0:
          camera_model: pinhole
          distortion_coeffs: [-0.1, 0.02, 0.003, -0.004]
          distortion_model: equidistant
          intrinsics: [600.5, 601.5, 321.25, 238.75]
          resolution: [640, 480]
        """;

    public const string OrbSlam = """
        %YAML:1.0
        Camera.type: "PinHole"
        Camera1.fx: 600.5
        Camera1.fy: 601.5
        Camera1.cx: 321.25
        Camera1.cy: 238.75
        Camera1.k1: -0.1
        Camera1.k2: 0.02
        Camera1.p1: 0.003
        Camera1.p2: -0.004
        Camera.width: 640
        Camera.height: 480
        """;

    public const string Vins = """
        %YAML:1.0
        ---
        model_type: KANNALA_BRANDT
        image_width: 640
        image_height: 480
        projection_parameters:
           k2: -0.1
           k3: 0.02
           k4: 0.003
           k5: -0.004
           mu: 600.5
           mv: 601.5
           u0: 321.25
           v0: 238.75
        """;

    public const string Colmap = """
        #   CAMERA_ID, MODEL, WIDTH, HEIGHT, PARAMS[]
        1 OPENCV 640 480 600.5 601.5 321.75 239.25 -0.1 0.02 0.003 -0.004
        """;

    public const string Nerfstudio = """
        { "camera_model": "OPENCV_FISHEYE", "w": 640, "h": 480, "frames": [{ "fl_x": 600.5, "fl_y": 601.5,
          "cx": 321.75, "cy": 239.25, "k1": -0.1, "k2": 0.02, "k3": 0.003, "k4": -0.004 }] }
        """;

    public const string RealSense = """
        { "width": 640, "height": 480, "ppx": 321.25, "ppy": 238.75, "fx": 600.5, "fy": 601.5,
          "model": "distortion.brown_conrady", "coeffs": [-0.1, 0.02, 0.003, -0.004, 0.0] }
        """;

    public const string Open3d = """
        { "class_name": "PinholeCameraParameters", "intrinsic": { "width": 640, "height": 480,
          "intrinsic_matrix": [600.5, 0, 0, 0, 601.5, 0, 321.25, 238.75, 1] } }
        """;

    public const string PhotonVision = """
        { "resolution": { "width": 640.0, "height": 480.0 }, "lensmodel": "LENSMODEL_OPENCV",
          "cameraIntrinsics": { "rows": 3, "cols": 3, "data": [600.5, 0, 321.25, 0, 601.5, 238.75, 0, 0, 1] },
          "distCoeffs": { "rows": 1, "cols": 5, "data": [-0.1, 0.02, 0.003, -0.004, 0] } }
        """;

    public const string Gyroflow = """
        { "camera_model": "HERO", "calib_dimension": { "w": 640, "h": 480 }, "input_horizontal_stretch": 1.0,
          "fisheye_params": { "camera_matrix": [[600.5, 0, 321.25], [0, 601.5, 238.75], [0, 0, 1]],
            "distortion_coeffs": [-0.1, 0.02, 0.003, -0.004] } }
        """;

    public const string Ost = """
        # oST version 5.0 parameters
        [image]
        width
        640
        height
        480
        [narrow_stereo]
        camera matrix
        600.5 0 321.25
        0 601.5 238.75
        0 0 1
        distortion
        -0.1 0.02 0.003 -0.004 0.000000
        """;
}
